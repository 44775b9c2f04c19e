"""Writing and reading a trace.

HDF5 builds the file in memory; it reaches the disk closed and whole, and is then renamed into place.
So a trace always opens, and needs none of the locks that NFS and Lustre may lack.
"""

import io
import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from lsils.errors import InputError
from lsils.folders import replace_file
from lsils.traces.schema import FORMAT_VERSION, Trace


def write(path: Path, trace: Trace, *, durable: bool = True) -> None:
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        for key, value in {"format_version": FORMAT_VERSION, **trace.attributes}.items():
            if value is not None:
                file.attrs[key] = _storable(value)
        for name, data in trace.datasets.items():
            file.create_dataset(name, data=data)
    replace_file(path, image.getvalue(), durable=durable)


def _storable(value: Any) -> Any:
    if isinstance(value, str):
        # File names and error texts can hold what UTF-8 and HDF5 cannot.
        return value.encode(errors="backslashreplace").decode().replace("\0", " ")
    return float(value) if isinstance(value, int) and abs(value) >= 2**63 else value


def read(path: Path) -> Trace:
    try:
        with h5py.File(io.BytesIO(path.read_bytes()), "r") as file:
            attributes = {key: _plain(value) for key, value in file.attrs.items()}
            datasets = {name: dataset[()] for name, dataset in file.items()}
    except (OSError, KeyError, TypeError) as error:
        raise InputError(f"{path} is not a readable trace: {error}") from None
    version = attributes.get("format_version")
    if not isinstance(version, int):
        raise InputError(f"{path} is not a trace: it has no format_version")
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}, and this lsils reads up to {FORMAT_VERSION}")
    return Trace(attributes, datasets)


def looks_whole(path: str) -> bool:
    """Whether the file starts as HDF5, and is as long as it says. Far quicker than opening it."""
    try:
        with open(path, "rb", buffering=0) as file:
            head, size = file.read(48), os.fstat(file.fileno()).st_size
    except OSError:
        return False
    if not head.startswith(b"\x89HDF\r\n\x1a\n") or len(head) < 48:
        return False
    # The superblock holds the address of the file's end, at a place that depends on its version.
    end = {0: head[40:48], 2: head[28:36], 3: head[28:36]}.get(head[8], b"")
    return int.from_bytes(end, "little") <= size


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value
