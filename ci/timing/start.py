#!/usr/bin/python3
"""Times how soon `serve` is ready, and how fast its first commands are.

Give it more launchers, such as an older checkout's, to compare them by turns.
"""

import argparse
import random
import statistics
import tempfile
import time
from pathlib import Path

from lab import LAUNCHER, TIMEOUT_S, Lab, Message

TARGETS = 100
COMMANDS = 300
RATE_HZ = 30
COLUMNS = (
    "Ready s",
    "1st command ms",
    "Around the 100th",
    "Solves 1 to 20",
    "Solves from 100 on",
)


def cloud(chance: random.Random) -> list[Message]:
    return [
        {axis: round(chance.uniform(-150, 150), 2) for axis in ("x_um", "y_um", "z_um")}
        | {"power_mw": round(chance.uniform(1, 5), 2)}
        for _ in range(TARGETS)
    ]


def run(launcher: str) -> list[float]:
    """A command's time runs from its publish to its reply, after 1 ms of light."""
    chance = random.Random(1)
    trips_ms: list[float] = []
    solves_ms: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        with Lab(Path(folder), False, False, launcher) as lab:
            ready_s = time.monotonic() - began
            lab.begin()
            for _ in range(COMMANDS):
                targets = cloud(chance)
                sent = time.monotonic()
                lab.send("stimulate", targets=targets, duration_ms=1)
                reply = lab.replies.get(timeout=TIMEOUT_S)
                # A cloud is refused if two of its targets share a focus.
                if reply["status"] == "done":
                    trips_ms.append(1000 * (time.monotonic() - sent))
                    solves_ms.append(reply["solve_ms"])
                time.sleep(max(0, sent + 1 / RATE_HZ - time.monotonic()))
    middles = (trips_ms[90:110], solves_ms[:20], solves_ms[99:])
    return [ready_s, trips_ms[0], *(statistics.median(part) for part in middles)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("others", nargs="*", metavar="LAUNCHER")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    print(" | ".join(("Launcher", *COLUMNS)))
    for _ in range(options.rounds):
        for launcher in [LAUNCHER, *options.others]:
            figures = (f"{figure:.1f}" for figure in run(launcher))
            print(" | ".join((launcher, *figures)), flush=True)


if __name__ == "__main__":
    main()
