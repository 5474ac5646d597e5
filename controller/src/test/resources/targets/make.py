"""Writes these fixtures. Run it with NumPy 1 and tifffile, and again with NumPy 2."""

import datetime
import pathlib
import pickle

import numpy as np

HERE = pathlib.Path(__file__).parent
WIDTH, HEIGHT = 96, 40
CELLS = [(80, 10), (12, 30), (50, 21)]  # x and y; the second is no cell


def roi(x, y, **more):
    rows, columns = np.mgrid[y - 1 : y + 2, x - 1 : x + 2].reshape(2, -1)
    med = [np.int64(y), np.float32(x)] if x == 80 else [y, float(x)]
    lam = np.ones(9, np.float32)
    return {"ypix": rows, "xpix": columns, "lam": lam, "med": med, **more}


def plane(folder, rois, accepted, size):
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "stat.npy", np.array(rois))
    np.save(folder / "iscell.npy", np.array([accepted, [0.9] * len(rois)]).T)
    made = datetime.datetime(2030, 1, 1)
    np.save(folder / "ops.npy", {"Lx": size[0], "Ly": np.int32(size[1]), "t": made})


def suite2p(folder):
    plane(folder / "plane0", [roi(*at) for at in CELLS], [1, 0, 1], (WIDTH, HEIGHT))
    # Three planes of this shape are tiled two across.
    tiled = [
        roi(x + n % 2 * WIDTH, y + n // 2 * HEIGHT, iplane=n)
        for n, (x, y) in enumerate(CELLS)
    ]
    plane(folder / "combined", tiled, [1, 1, 1], (2 * WIDTH, 2 * HEIGHT))


def masks():
    import tifffile
    from PIL import Image

    flat = np.zeros((HEIGHT, WIDTH), np.uint32)
    deep = np.zeros((5, HEIGHT, WIDTH), np.uint32)
    for label, plane_at, (x, y) in zip((2, 7, 200), (1, 3, 2), CELLS):
        flat[y - 2 : y + 3, x - 1 : x + 2] = label
        deep[plane_at - 1 : plane_at + 2, y - 2 : y + 3, x - 1 : x + 2] = label
    folder = HERE / "masks"
    folder.mkdir(exist_ok=True)

    def tiff(name, pixels, **options):
        tifffile.imwrite(folder / f"{name}.tif", pixels, compression="zlib", **options)

    tiff("u16-predictor", flat.astype("u2"), predictor=True)
    tiff("u32-big-endian", flat, byteorder=">")
    tiff("i32-bigtiff", flat.astype("i4"), bigtiff=True)
    tiff("f32-tiled", flat.astype("f4"), tile=(16, 32))
    tiff("u8-white-is-zero", flat.astype("u1"), photometric="miniswhite")
    tiff("high", np.where(flat == 200, 4_000_000_000, flat).astype("u4"))
    tiff("deep", deep.astype("u2"), imagej=True, metadata={"axes": "ZYX"})
    tiff("channels", np.stack([deep, deep], 1).astype("u2"), imagej=True)
    for name in ("raw", "tiff_lzw", "packbits"):
        image = Image.fromarray(flat.astype("u1"))
        image.save(folder / f"u8-{name}.tif", compression=name)
    Image.fromarray(flat.astype("u2")).save(folder / "u16.png")
    palette = Image.fromarray(flat.astype("u1"), "P")
    palette.putpalette(list(range(256))[::-1] * 3)
    palette.save(folder / "palette.png")
    Image.fromarray(flat > 0).save(folder / "binary.png")
    Image.fromarray(flat > 0).save(folder / "binary.tif", compression="group4")
    np.save(folder / "cellpose_seg.npy", {"masks": np.asfortranarray(flat, "u1")})


if np.__version__.startswith("1."):
    suite2p(HERE / "numpy1")
    masks()
else:
    suite2p(HERE / "numpy2")
    header = (HERE / "numpy2/plane0/stat.npy").read_bytes()[:128]
    for protocol in (2, 5):
        stat = np.array([roi(*at) for at in CELLS])
        data = pickle.dumps(stat, protocol=protocol)
        (HERE / f"numpy2/protocol-{protocol}.npy").write_bytes(header + data)
