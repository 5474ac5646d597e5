"""Writes the simulated cells of a CSV file as a Suite2p folder, at 1 µm a pixel."""

import csv
import sys
from pathlib import Path

import numpy as np

SIDE = 800
folder = Path(sys.argv[2]) / "plane0"
folder.mkdir(parents=True)
random = np.random.default_rng(1)
image = random.normal(100, 8, (SIDE, SIDE)).astype(np.float32)
rows, columns = np.mgrid[:SIDE, :SIDE]
stat = []
with open(sys.argv[1], encoding="utf-8") as file:
    for cell in csv.DictReader(file):
        x, y = (float(cell[key]) + SIDE / 2 - 0.5 for key in ("x_um", "y_um"))
        ypix, xpix = np.nonzero((columns - x) ** 2 + (rows - y) ** 2 < 36)
        image[ypix, xpix] += random.uniform(60, 200)
        stat.append({"med": [round(y), round(x)], "ypix": ypix, "xpix": xpix})
np.save(folder / "stat.npy", np.array(stat, dtype=object))
np.save(folder / "iscell.npy", np.ones((len(stat), 2)))
np.save(folder / "ops.npy", {"Lx": SIDE, "Ly": SIDE, "meanImg": image})
