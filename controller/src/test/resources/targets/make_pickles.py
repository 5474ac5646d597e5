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


def plane(folder: str, rois: list[dict[str, Any]], **ops: Any) -> None:
    save(f"{folder}/stat.npy", np.array(rois))
    save(f"{folder}/iscell.npy", np.ones((len(rois), 2)))
    save(f"{folder}/ops.npy", {"Lx": WIDTH, "Ly": HEIGHT, **ops})


def merged(*parts: dict[str, Any], imerge: list[int]) -> dict[str, Any]:
    pixels = {key: np.concatenate([p[key] for p in parts]) for key in ("xpix", "ypix")}
    med = np.mean([part["med"] for part in parts], 0)
    return {**pixels, "med": med, "imerge": np.array(imerge), "inmerge": -1}


def merges() -> None:
    a, b, c, other = roi(10, 10), roi(14, 10), roi(18, 10), roi(80, 30, inmerge=0)
    pair = merged(a, b, imerge=[0, 1])
    plane("merged", [{**a, "inmerge": 3}, {**b, "inmerge": 3}, other, pair])
    # Opened again, which clears inmerge; merged with a third; then one ROI drawn.
    three = merged(a, b, c, imerge=[0, 1, 2])
    plane("merged-again", [roi(50, 20), a, b, c, other, pair, three])


def shapes() -> None:
    plane("aspect", [roi(80, 10)], aspect=2.0, diameter=0)
    plane("aspect-inverse", [roi(80, 10)], aspect=2.4, diameter=12)
    plane("diameters", [roi(80, 10)], aspect=1.0, diameter=[6, 12])


def version_1() -> None:
    """Four planes, of which the second is the flyback. The first ROI was drawn."""
    db = {"Lx": WIDTH, "Ly": HEIGHT, "dx": None, "dy": None, "nplanes": 4}
    save("version1/db.npy", {"ignore_flyback": [1]})
    for n in (0, 2, 3):
        save(f"version1/plane{n}/db.npy", {**db, "iplane": np.int64(n)})
    save("version1/plane2/stat.npy", np.array([roi(80, 10)]))
    save("version1/plane2/settings.npy", {"diameter": np.array([12.0, 12.0])})
    mean = np.zeros((HEIGHT, WIDTH), "f2")
    mean[4:17, 74:87] = 100
    save("version1/plane2/reg_outputs.npy", {"meanImg": mean})
    rois = [roi(5, 46, iplane=0), roi(12, 30, iplane=0), roi(176, 10, iplane=1)]
    save("version1/combined/stat.npy", np.array(rois))
    save("version1/combined/db.npy", {**db, "Lx": 2 * WIDTH, "Ly": 2 * HEIGHT})
    plane("alone", rois[1:], Lx=2 * WIDTH, Ly=2 * HEIGHT, nplanes=3)


def mesoscope() -> None:
    """Two fields side by side in two planes, which Suite2p tiles one across."""
    for n in range(4):
        field = {"Lx": 48, "Ly": HEIGHT, "dx": 48 * (n % 2), "dy": 0, "iplane": n // 2}
        save(f"mesoscope/plane{n}/ops.npy", field)
    save("mesoscope/plane3/stat.npy", np.array([roi(32, 10)]))
    rois = [roi(12, 30, iplane=0), roi(80, 50, iplane=3)]
    plane("mesoscope/combined", rois, Ly=2 * HEIGHT, dx=48, dy=0)


def upsampled() -> None:
    restored = {"restore": "upsample_cyto3", "img_restore": np.zeros((30, 72), "u1")}
    save("upsampled_seg.npy", {"masks": labels(3), "ratio": 3.0, **restored})
    save("unstated_seg.npy", {"masks": labels(3), "ratio": 1.0, **restored})
    volume = np.stack([labels(1)] * 2)
    save("shown_seg.npy", {"masks": volume, "ratio": 3.0, **restored})


for make in (objects, merges, shapes, version_1, mesoscope, upsampled):
    make()
