"""Writes label stacks as tifffile saves them. It needs libtiff's tiffcp too."""

import pathlib
import subprocess
from typing import Any

import numpy as np
import tifffile

HERE = pathlib.Path(__file__).parent / "stacks"
CELLS = {2: (80, 10), 7: (12, 30), 200: (50, 21)}  # x and y by label


def labels(planes: int) -> np.ndarray:
    """The cells lie in the first, the second and the last plane."""
    stack = np.zeros((planes, 40, 96), "u2")
    for (label, (x, y)), z in zip(CELLS.items(), (0, min(1, planes - 1), -1)):
        stack[z, y - 2 : y + 3, x - 1 : x + 2] = label
    return stack


def tiff(name: str, pixels: np.ndarray, **options: Any) -> None:
    tifffile.imwrite(HERE / f"{name}.tif", pixels, compression="zlib", **options)


def repacked(name: str, pixels: np.ndarray, *flags: str) -> None:
    files = [HERE / "plain.tif", HERE / f"{name}.tif"]
    tifffile.imwrite(files[0], pixels)
    subprocess.run(["tiffcp", *flags, *files], check=True)
    files[0].unlink()


HERE.mkdir(exist_ok=True)
flat, deep = labels(1)[0], labels(5)
for count in (2, 3, 4):
    tiff(f"planes-{count}", labels(count))
tiff("planes-3-i64-tiled", labels(3).astype("i8"), tile=(16, 32))
tiff("planes-3-bare", labels(3), metadata=None)
tiff("i64", flat.astype("i8"))
tiff("u64-big-endian", flat.astype(">u8"), rowsperstrip=7)
tiff("f16", flat.astype("f2"))
tiff("f64", flat.astype("f8"))
tiff("one-sample", flat[None, :, :, None])
tiff("huge-label", flat.astype("u8") << 55)
repacked("zstd", flat, "-c", "zstd")
repacked("zstd-predictor-tiled", flat, "-c", "zstd:2", "-t", "-w", "32", "-l", "16")
repacked("zstd-f32-predictor", flat.astype("f4"), "-c", "zstd:3")
repacked("zstd-bits", flat > 0, "-c", "zstd")
repacked("zstd-planes-3", labels(3), "-c", "zstd")
repacked("i64-lzw", flat.astype("i8"), "-c", "lzw:2")
repacked("i64-packbits", flat.astype("i8"), "-c", "packbits")
# Enough different strings to fill LZW's table and have it cleared.
noise = np.arange(40 * 96).reshape(40, 96) ** 2 % 1009
repacked("i64-lzw-noise", noise, "-c", "lzw", "-r", "40")

# The labels are in the second channel of the second frame, with the sides TZCYX.
hyper = np.zeros((2, 5, 3, 40, 96), "u2")
hyper[:, :, :, :2, :2] = 9
hyper[1, :, 1] = deep
scale = {"unit": "micron", "spacing": 4.0}
tiff("imagej", hyper, imagej=True, resolution=(0.5, 2), metadata=scale)
ome = {"PhysicalSizeX": 2000, "PhysicalSizeXUnit": "nm", "PhysicalSizeY": 0.5}
ome |= {"PhysicalSizeZ": 4, "axes": "CTZYX"}
tiff("ome", hyper.transpose(2, 0, 1, 3, 4), ome=True, metadata=ome)
tiff("named", hyper, resolution=(0.5, 2), metadata={"axes": "TZCYX", **scale})
tiff("unnamed", hyper[1])
tiff("imagej-unnamed", deep, imagej=True, metadata={"unit": "um"})
colour = np.stack([flat * 0, flat, flat * 0], -1)
tiff("colour", colour.astype("u1"))
tiff("colour-channels", colour, description="ImageJ=1.53c\nchannels=3", metadata=None)
