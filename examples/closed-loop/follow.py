"""Motion compensation: each frame's cells give a transform, and then get light."""

import cmath
import json
import math
import statistics
import time

from common import Message, Rig, arguments, take


def transform(frame: Message) -> Message:
    """The turn and shift that take the cells from rest to now, by least squares."""
    rest = [complex(x, y) for x, y, _ in frame["at_rest_um"]]
    now = [complex(x, y) for x, y, _ in frame["now_um"]]
    was, is_at = sum(rest) / len(rest), sum(now) / len(now)
    turn = cmath.phase(
        sum((b - is_at) * (a - was).conjugate() for a, b in zip(rest, now))
    )
    shift = is_at - was * cmath.rect(1, turn)
    lifts = [b[2] - a[2] for a, b in zip(frame["at_rest_um"], frame["now_um"])]
    return {
        "shift_x_um": shift.real,
        "shift_y_um": shift.imag,
        "shift_z_um": statistics.mean(lifts),
        "rotation_deg": math.degrees(turn),
    }


def main() -> None:
    options = arguments(__doc__).parse_args()
    with Rig(options.name, options.host, options.port) as rig:
        frames = rig.events("imaging")
        # The targets never change: they are the cells in the reference image.
        targets = [
            {"x_um": x, "y_um": y, "z_um": z, "power_mw": 4, "label": f"cell {n}"}
            for n, (x, y, z) in enumerate(take(frames)["at_rest_um"])
        ]
        stimuli = 0
        start = time.monotonic()
        while time.monotonic() - start < options.seconds:
            frame = take(frames)
            while not frames.empty():
                frame = take(frames)
            pose = {} if options.off else transform(frame)
            # Should this client stall, the rig refuses light in place of missing.
            moved = rig.send("transform", **pose, valid_ms=500)
            rig.stimulate(targets, duration_ms=5)
            moved.result()
            stimuli += 1
        rig.transform()
    print(json.dumps({"stimuli": stimuli, "rate_hz": stimuli / options.seconds}))


if __name__ == "__main__":
    main()
