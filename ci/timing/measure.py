#!/usr/bin/python3
"""Times sequences, stimuli and stops from outside the controller."""

import argparse
import bisect
import random
import subprocess
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path

from lab import Lab, Message, build_stand_ins

TARGETS = 20
SAMPLE_MS = 0.002


def targets(seed: int) -> list[Message]:
    """They lie in separate cells of a grid, so that no two share a focus."""
    chance = random.Random(seed)
    return [
        {
            "x_um": round(20 * (cell % 10) - 90 + chance.uniform(-7, 7), 2),
            "y_um": round(20 * (cell // 10) - 90 + chance.uniform(-7, 7), 2),
            "z_um": round(chance.uniform(-50, 50), 2),
            "power_mw": 2,
        }
        for cell in chance.sample(
            [n for n in range(100) if n % 10 not in (4, 5)], TARGETS
        )
    ]


def percentile(values: list[float], percent: float) -> float:
    return sorted(values)[max(0, -int(-percent * len(values) // 100) - 1)]


def spread(values: list[float]) -> str:
    figures = (percentile(values, percent) for percent in (50, 99, 100))
    return "median {:.3f}, 99th percentile {:.3f}, worst {:.3f} ms".format(*figures)


def timed(lab: Lab, count: int, period_ms: float, lit_ms: float, near_ms: float) -> str:
    lab.begin()
    steps = [
        {"at_ms": n * period_ms, "duration_ms": lit_ms, "targets": targets(n)}
        for n in range(count)
    ]
    reply = lab.call("sequence", steps=steps)
    onsets = lab.onsets_ns()
    errors = [
        (onset - onsets[0]) / 1e6 - n * period_ms for n, onset in enumerate(onsets)
    ]
    near = sum(abs(error) <= near_ms for error in errors)
    worst = max(abs(error) for error in errors)
    return (
        f"{near} of {count} within {near_ms} ms; worst {worst:.3f},"
        f" last {errors[-1]:.3f}; the reply says {reply['worst_late_ms']:.3f} ms"
    )


def stored(lab: Lab) -> str:
    return timed(lab, 700, 2, 1, SAMPLE_MS)


def stored_and_busy(lab: Lab) -> str:
    busy = [subprocess.Popen([sys.executable, "-c", "while 1: 1"]) for _ in range(2)]
    try:
        return stored(lab)
    finally:
        for process in busy:
            process.kill()
            process.wait()


def loaded(lab: Lab) -> str:
    return timed(lab, 3000, 10, 3, 0.1)


def triggered(lab: Lab) -> str:
    lab.begin()
    steps = [{"duration_ms": 5, "targets": targets(n)} for n in range(1000)]
    reply = lab.call("sequence", steps=steps, advance="trigger")
    onsets = lab.onsets_ns()
    if lab.stand_ins:
        edges = lab.logged("trigger")
        own = [edges[bisect.bisect(edges, onset) - 1] for onset in onsets]
    else:
        own = [event["trigger_ns"] for event in lab.events()]
    missed = round((own[-1] - own[0]) * 30e-9) + 1 - len(onsets)
    waits = [(onset - edge) / 1e6 for onset, edge in zip(onsets, own)]
    return (
        f"{missed} missed, and the reply says {reply['missed_triggers']};"
        f" edge to light {min(waits):.3f} to {max(waits):.3f} ms"
    )


def single(lab: Lab) -> str:
    """Both rigs' onsets are the controller's own, on the wall clock."""
    lab.begin()
    delays = []
    for n in range(300):
        cells = targets(n)
        sent_s = time.time()
        lab.call("stimulate", duration_ms=3, targets=cells)
        onset = datetime.fromisoformat(lab.events()[-1]["onset_time"])
        delays.append(1000 * (onset.timestamp() - sent_s))
        lab.stimuli.clear()
        time.sleep(0.02)
    return spread(delays[100:])


def stops(lab: Lab) -> str:
    """A wait of 1 ms under the same light shows what the machine itself adds."""
    stopper = lab.stopper()
    closed, dark, overslept = [], [], []
    for _ in range(600):
        lab.begin()
        lab.send("stimulate", duration_ms=10_000, targets=targets(0))
        while not lab.logged("light"):
            time.sleep(0.002)
        time.sleep(random.uniform(0.01, 0.03))
        slept_ns = time.monotonic_ns()
        time.sleep(0.001)
        sent_ns = time.monotonic_ns()
        stopper.publish("holostim/timing/stop")
        overslept.append((sent_ns - slept_ns) / 1e6)
        lab.replies.get()
        closed.append((lab.logged("close")[0] - sent_ns) / 1e6)
        dark.append((lab.logged("dark")[0] - sent_ns) / 1e6)
    first = sum(shutter <= modulator for shutter, modulator in zip(closed, dark))
    return (
        f"shutter first in {first} of {len(closed)}: {spread(closed)};"
        f" modulator: {spread(dark)}; a wait of 1 ms: {spread(overslept)}"
    )


def main() -> None:
    on_square = {"500-hz": stored, "500-hz-busy": stored_and_busy}
    on_wide = {
        "100-hz": loaded,
        "triggered": triggered,
        "single": single,
        "stop": stops,
    }
    known = [*on_square, *on_wide]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=", ".join(known))
    rows = parser.parse_args().rows or known
    if unknown := set(rows) - set(known):
        parser.error(f"there is no row {unknown.pop()}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build_stand_ins(folder)
        for square, works in ((True, on_square), (False, on_wide)):
            for stand_ins in (False, True):
                own = [
                    row for row in rows if row in works and (stand_ins or row != "stop")
                ]
                if own:
                    with Lab(folder, stand_ins, square) as lab:
                        rig = "stand-ins" if stand_ins else "simulated"
                        for row in own:
                            print(f"{row}, {rig}: {works[row](lab)}", flush=True)


if __name__ == "__main__":
    main()
