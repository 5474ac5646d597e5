"""Prints an NWB file as JSON, with the last rows of its tables, by h5py alone."""

import json
import sys

import h5py
import numpy as np

MOST_ROWS = 100


def plain(value):
    if isinstance(value, (np.ndarray, list)):
        return [plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and np.isnan(value):
        return None
    return value.decode() if isinstance(value, bytes) else value


def cell(table, name, row):
    if name + "_index" not in table:
        return plain(table[name][row])
    ends = table[name + "_index"]
    values = table.file[ends.attrs["target"]]
    some = values[ends[row - 1] if row else 0 : ends[row]]
    if "table" not in values.attrs:
        return plain(some)
    return [whole_row(table.file[values.attrs["table"]], n) for n in some]


def whole_row(table, row):
    return {name: cell(table, name, row) for name in table.attrs["colnames"]}


def read(node):
    if isinstance(node, h5py.Dataset):
        return plain(node[()])
    if "colnames" not in node.attrs:
        return {name: read(child) for name, child in node.items()}
    count = len(node["id"])
    last = range(max(0, count - MOST_ROWS), count)
    return {"count": count, "rows": [whole_row(node, row) for row in last]}


with h5py.File(sys.argv[1]) as file:
    json.dump({"nwb_version": file.attrs["nwb_version"], **read(file)}, sys.stdout)
