"""The release, and a checksum that tells two checkouts of one release apart."""

import hashlib
from pathlib import Path

__version__ = "0.1.0"


def source_checksum() -> str:
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:12]
