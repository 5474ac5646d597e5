"""Writes the fixtures that are laid out as Suite2p and Cellpose save theirs."""

import collections
import datetime
import decimal
import enum
import pathlib
import pickle
import zoneinfo
from typing import Any

import numpy as np

HERE = pathlib.Path(__file__).parent / "pickles"
WIDTH, HEIGHT = 96, 40


class Mode(enum.Enum):
    FAST = 1


class Keywords:
    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, int]]:
        return (), {"zoom": 2}


def save(name: str, content: Any) -> None:
    (HERE / name).parent.mkdir(parents=True, exist_ok=True)
    np.save(HERE / name, content)


def roi(x: int, y: int, **more: Any) -> dict[str, Any]:
    rows, columns = np.mgrid[y - 1 : y + 2, x - 1 : x + 2].reshape(2, -1)
    return {
        "ypix": rows.astype("i2"),
        "xpix": columns.astype("i2"),
        "med": [y, x],
        **more,
    }


def labels(times: int) -> np.ndarray:
    mask = np.zeros((10, 24), "u1")
    mask[1:4, 19:22] = 1
    mask[6:9, 2:5] = 2
    return mask.repeat(times, 0).repeat(times, 1)


def objects() -> None:
    others = [
        pathlib.PurePosixPath("field.tif"),
        pathlib.PureWindowsPath("D:/field.tif"),
        datetime.datetime(2030, 1, 1, tzinfo=zoneinfo.ZoneInfo("UTC")),
        np.datetime64("2030-01-01"),
        collections.defaultdict(list, a=[1]),
        collections.deque([1]),
        decimal.Decimal("0.5"),
        {frozenset([1]), 1j, range(3), 10**700},
        np.zeros(1, [("a", "i4")]),
        Mode.FAST,
        Keywords(),
    ]
    save("objects_seg.npy", {"others": others, "masks": labels(1)})
    stat = np.array([collections.OrderedDict(roi(80, 10, others=others))])
    save("objects-2.npy", stat)
    header = (HERE / "objects-2.npy").read_bytes()[:128]
    for protocol in (2, 4):
        body = pickle.dumps(stat, protocol=protocol)
        (HERE / f"objects-{protocol}.npy").write_bytes(header + body)


objects()
