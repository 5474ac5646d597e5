"""Turns Python's and NumPy's values into the protocol's."""

import json
from collections.abc import Mapping
from typing import Any

Message = dict[str, Any]
COLUMNS = ("x_um", "y_um", "z_um", "power_mw")


def plain(value: Any) -> Any:
    """Returns a NumPy array as lists and a NumPy number as Python's."""
    return value.tolist() if hasattr(value, "tolist") else value


def text(command: Message) -> str:
    def of_numpy(value: Any) -> Any:
        if not hasattr(value, "tolist"):
            raise TypeError(f"a command cannot hold a {type(value).__name__}")
        return value.tolist()

    return json.dumps(command, default=of_numpy, allow_nan=False)


def targets(cells: Any, power_mw: Any = None, labels: Any = None) -> list[Message]:
    """Makes a command's targets.

    Each cell is a dictionary, or a row of x and y in micrometres, perhaps followed by
    z and then by milliwatts. `power_mw` is one number or one for each cell.
    """
    made = [target(plain(cell)) for cell in plain(cells)]
    powers = plain(power_mw)
    if isinstance(powers, (int, float)):
        powers = [powers] * len(made)
    names = None if labels is None else [str(label) for label in plain(labels)]
    for key, values in (("power_mw", powers), ("label", names)):
        if values is not None:
            if len(values) != len(made):
                raise ValueError(f"{len(made)} cells have {len(values)} of {key}")
            for one, value in zip(made, values):
                one[key] = value
    return made


def target(cell: Any) -> Message:
    if isinstance(cell, Mapping):
        return dict(cell)
    if not isinstance(cell, (list, tuple)) or not 2 <= len(cell) <= len(COLUMNS):
        raise ValueError(f"give each cell a row of x, y[, z[, mW]], not {cell!r:.80}")
    return dict(zip(COLUMNS, cell))
