"""Validates each typed object of an NWB file against a folder with the schema.

With a third argument, it first deletes that object or `object@attribute` from a copy.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import h5py
from hdmf.backends.hdf5 import HDF5IO
from hdmf.build import GroupBuilder
from hdmf.spec import NamespaceCatalog
from hdmf.validate import ValidatorMap


def core(schema, scratch):
    """Plain hdmf knows NWB's types under the key that hdmf-common uses."""
    for path in schema.glob("*/*.yaml"):
        copy = scratch / path.relative_to(schema)
        copy.parent.mkdir(exist_ok=True)
        text = path.read_text(encoding="utf-8").replace("neurodata_type", "data_type")
        copy.write_text(text, encoding="utf-8")
    catalog = NamespaceCatalog()
    catalog.load_namespaces(str(scratch / "common/namespace.yaml"))
    catalog.load_namespaces(str(scratch / "core/nwb.namespace.yaml"))
    return catalog.get_namespace("core")


def typed(builder):
    if "neurodata_type" in builder.attributes:
        builder.attributes["data_type"] = builder.attributes["neurodata_type"]
        yield builder
    if isinstance(builder, GroupBuilder):
        for child in (*builder.groups.values(), *builder.datasets.values()):
            yield from typed(child)


with tempfile.TemporaryDirectory() as scratch:
    nwb = shutil.copy(sys.argv[1], scratch)
    for planted in sys.argv[3:]:
        path, _, attribute = planted.partition("@")
        with h5py.File(nwb, "r+") as file:
            del (file[path].attrs if attribute else file)[attribute or path]
    validators = ValidatorMap(core(Path(sys.argv[2]), Path(scratch)))
    with HDF5IO(nwb, mode="r") as io:
        objects = list(typed(io.read_builder()))
        errors = [error for one in objects for error in validators.validate(one)]
print(*errors, f"{len(objects)} objects, {len(errors)} errors", sep="\n")
sys.exit(1 if errors else 0)
