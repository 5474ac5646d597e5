"""Writes MATLAB, CaImAn and NWB files, with SciPy, hdf5storage and h5py."""

import pathlib
import zlib
from typing import Any

import h5py
import hdf5storage
import numpy as np
import scipy.io
import scipy.sparse

HERE = pathlib.Path(__file__).parent / "containers"
WIDTH, HEIGHT = 24, 10
CELLS = [(20, 2), (3, 7), (12, 5)]  # x and y; the second is no cell
XY = np.array(CELLS, float)
ISCELL = np.array([[1, 0.9], [0, 0.1], [1, 0.8]])

# The centre of mass is the cell's pixel, and the middle of the footprint is not.
PICTURES = np.zeros((len(CELLS), HEIGHT, WIDTH))
for picture, (x, y) in zip(PICTURES, CELLS):
    picture[y, [x - 1, x, x + 2]] = 2, 4, 1
COLUMNS = np.stack([picture.ravel("F") for picture in PICTURES], 1)
SPARSE = scipy.sparse.csc_matrix(COLUMNS)


def both(name: str, variables: dict[str, Any]) -> None:
    scipy.io.savemat(HERE / f"{name}-v7.mat", variables, do_compression=True)
    path = HERE / f"{name}-v73.mat"
    path.unlink(missing_ok=True)
    plain = {k: v for k, v in variables.items() if not scipy.sparse.issparse(v)}
    hdf5storage.savemat(str(path), plain, store_python_metadata=False)
    with h5py.File(path, "a") as file:
        for key in variables.keys() - plain.keys():
            group, matrix = file.create_group(key), variables[key]
            group.attrs["MATLAB_class"] = np.bytes_("double")
            group.attrs["MATLAB_sparse"] = np.uint64(matrix.shape[0])
            group["data"] = matrix.data
            group["ir"] = matrix.indices.astype("u8")
            group["jc"] = matrix.indptr.astype("u8")


def matlab() -> None:
    stat = np.array([{"med": np.array([y, x])} for x, y in CELLS])
    ops = {"Lx": WIDTH, "Ly": HEIGHT, "aspect": 2.0, "meanImg": PICTURES.sum(0)}
    fall = {"stat": stat, "ops": ops, "F": np.ones((3, 9)), "iscell": ISCELL}
    both("fall", fall)
    scipy.io.savemat(HERE / "fall-v5.mat", fall)
    options = {"d1": float(HEIGHT), "d2": float(WIDTH)}
    both("cnmf", {"A": SPARSE, "options": options, "keep": ISCELL[:, 0] > 0})
    scipy.io.savemat(HERE / "cnmf-v5.mat", {"A": SPARSE, "options": options})
    scipy.io.savemat(HERE / "matrix-v5.mat", {"centres": XY + 1})
    both("dense", {"results": {"A": COLUMNS, "Cn": PICTURES.sum(0)}})
    both("sizeless", {"A": SPARSE})
    both("extract", {"output": {"spatial_weights": PICTURES.transpose(1, 2, 0)}})
    both("cellreg", {"allFiltersMat": PICTURES.astype("f4")})
    both("matrix", {"centres": XY + 1, "rate": 30.0})
    both("transposed", {"centres": np.tile(XY.T + 1, 2)})
    both("two", {"first": XY + 1, "second": np.c_[XY, [7, 8, 9], [4, 5, 6]]})
    vectors = {"X": XY[:, 0] + 1, "Y": XY[:, 1] + 1, "Z": np.ones(3), "Counter": 3.0}
    both("vectors", {"points": {**vectors, "Zum": np.full(3, np.nan)}})
    structs = np.zeros((3, 1), [("Area", "O"), ("Centroid", "O")])
    for n, centre in enumerate(XY):
        structs[n, 0] = np.array([[9.0]]), centre[None] + 1
    both("regionprops", {"s": structs})
    both("labels", {"L": np.tensordot([1, 2, 3], PICTURES == 4, 1).astype("u1")})
    nested: Any = 1.0
    for _ in range(40):
        nested = {"inner": nested}
    scipy.io.savemat(HERE / "nested-v7.mat", {"s": nested}, do_compression=True)
    np.save(HERE / "points.npy", XY[:, ::-1])
    np.save(HERE / "pictures.npy", PICTURES.astype("f2"))


def caiman(name: str, accepted: Any, dims: Any = (HEIGHT, WIDTH)) -> None:
    with h5py.File(HERE / f"{name}.hdf5", "w") as file:
        for key in ("data", "indices", "indptr", "shape"):
            file[f"estimates/A/{key}"] = getattr(SPARSE, key)
        file["estimates/idx_components"] = accepted
        file["estimates/dims"] = "NoneType"
        file["params/data/dims"] = dims


def nwb(name: str, description: str = "cells", **columns: Any) -> h5py.File:
    file = h5py.File(HERE / f"{name}.nwb", "w")
    file.attrs["nwb_version"] = "2.7.0"
    plane = file.create_group("general/optophysiology/plane")
    plane["grid_spacing"] = np.array([2e-6, 2e-6, 5e-6], "f4")
    table = file.create_group("processing/ophys/ImageSegmentation/cells")
    table.attrs.update(neurodata_type="PlaneSegmentation", description=description)
    table["imaging_plane"] = h5py.SoftLink(plane.name)
    for key, values in {"id": [10, 11, 12], **columns}.items():
        table.create_dataset(key, data=values, compression="gzip", shuffle=True)
    return file


def lists(fields: str) -> dict[str, Any]:
    """Ragged masks, whose records get these of a pixel's x, y and z in turn."""
    z, y, x = np.nonzero(PICTURES)
    values = [{"x": x, "y": y, "z": z}[field] for field in fields]
    record = [(field, "u4") for field in sorted(fields)] + [("weight", "f4")]
    name = "voxel_mask" if "z" in fields else "pixel_mask"
    pixels = np.array(list(zip(*values, PICTURES[z, y, x])), record)
    return {name: pixels, f"{name}_index": np.array([3, 6, 9], "u1")}


def film(file: h5py.File, key: str, values: Any) -> None:
    file[f"acquisition/film/{key}"] = values
    link = h5py.SoftLink("/general/optophysiology/plane")
    file["acquisition/film/imaging_plane"] = link


def segmentations() -> None:
    turned, keep = PICTURES.transpose(0, 2, 1), ISCELL[:, 0] > 0
    nwb("pictures", image_mask=turned, accepted=keep).close()
    nwb("row-first", image_mask=PICTURES, accepted=keep).close()
    poured = COLUMNS.T.reshape(-1, HEIGHT, WIDTH)
    never = np.zeros(3, bool)
    nwb("caiman", "CNMF_ROIs", image_mask=poured, accepted=never, keep=keep).close()
    with nwb("pixels", **lists("xy"), rejected=~keep) as file:
        film(file, "data", np.zeros((2, WIDTH, HEIGHT), "u1"))
    with nwb("suite2p", "suite2p output", **lists("yx"), iscell=ISCELL) as file:
        film(file, "dimension", [HEIGHT, WIDTH])
    with nwb("neuroconv", **lists("yx"), Accepted=keep) as file:
        film(file, "data", np.zeros((2, WIDTH, HEIGHT), "u1"))
        file["general/source_script"] = "Created using NeuroConv"
    with nwb("two", **lists("xyz")) as file:
        file.copy("processing/ophys/ImageSegmentation/cells", "processing/b/c/red")
    with nwb("elsewhere") as file:
        inside = "processing/ophys/ImageSegmentation/cells/image_mask"
        file[inside] = h5py.ExternalLink("pictures.nwb", inside)
        file["processing/ring"] = h5py.SoftLink("/processing/ring")


def past_the_limits() -> None:
    for name, shape, chunks in (
        ("vast", (3, 50_000, 50_000), (1, 100, 100)),
        ("chunky", (3, 5000, 5000), (1, 5000, 5000)),
        ("bomb", (3, WIDTH, HEIGHT), (1, WIDTH, HEIGHT)),
    ):
        with nwb(name) as file:
            table = file["processing/ophys/ImageSegmentation/cells"]
            masks = table.create_dataset(
                "image_mask", shape, "f4", chunks=chunks, compression="gzip"
            )
            masks.id.write_direct_chunk((0, 0, 0), zlib.compress(bytes(1 << 20)))


HERE.mkdir(exist_ok=True)
matlab()
caiman("judged", [0, 2])
caiman("unjudged", "NoneType")
caiman("sizeless", [0, 2], "NoneType")
segmentations()
past_the_limits()
with h5py.File(HERE / "other.h5", "w") as other:
    other["exported_data"] = PICTURES[0]
