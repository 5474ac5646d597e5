"""An activity clamp: each cycle reads all cells, and lights those that are low."""

import csv
import json
import statistics
import time

from common import Message, Rig, arguments, take, targets

READ_MS = 3
READ_MW = 10
PULSE_MS = 5
PULSE_MW = 8


def fluorescence(rig: Rig, cells: list[Message]) -> list[float]:
    """A scan this short is all baseline, so its F0 is the present fluorescence."""
    rig.scan(cells, READ_MS, power_mw=READ_MW, save=False)
    return list(take(rig.events("trace"))["f0_volts"])


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("cells", help="a targets file, as from `holostim twin cells`")
    options = parser.parse_args()
    with open(options.cells, encoding="utf-8-sig", newline="") as file:
        cells: list[Message] = [
            {"label": row["label"], **{k: float(row[k]) for k in ("x_um", "y_um")}}
            for row in csv.DictReader(file)
        ]
    # Three levels of ΔF/F over each cell's own spontaneous activity.
    set_points = [(0.4, 0.6, 0.8)[n % 3] for n in range(len(cells))]

    with Rig(options.name, options.host, options.port) as rig:
        rig.events("trace")
        readings = [fluorescence(rig, cells) for _ in range(40)]
        rest = [statistics.mean(cell) for cell in zip(*readings)]
        history: list[list[float]] = []
        pulses = []
        start = time.monotonic()
        while time.monotonic() - start < options.seconds:
            dff = [f / f0 - 1 for f, f0 in zip(fluorescence(rig, cells), rest)]
            history.append(dff)
            low = [c for c, now, goal in zip(cells, dff, set_points) if now < goal]
            if low and not options.off:
                # The next scan queues behind this pulse, so the rig never waits.
                lit = targets(low, PULSE_MW)
                pulses.append(rig.send("stimulate", targets=lit, duration_ms=PULSE_MS))
            while len(pulses) > 1:
                pulses.pop(0).result()
        seconds = time.monotonic() - start
        for pulse in pulses:
            pulse.result()

    ending = [statistics.mean(cell) for cell in zip(*history[len(history) // 2 :])]
    error = statistics.mean(abs(a - b) for a, b in zip(ending, set_points))
    print(json.dumps({"rate_hz": len(history) / seconds, "mean_error_dff": error}))


if __name__ == "__main__":
    main()
