"""Where the package keeps things, and how it writes a file safely."""

import contextlib
import os
import re
import secrets
from pathlib import Path

PACKAGE = Path(__file__).parent


def bundled(name: str) -> Path:
    """A data folder: inside the package in a wheel, beside it in a checkout."""
    inside = PACKAGE / name
    return inside if inside.is_dir() else PACKAGE.parent / name


def user_cache() -> Path:
    """The user's cache folder. It may not exist, and may not be writable."""
    if chosen := os.environ.get("LSILS_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "lsils"


def slug(text: str) -> str:
    """Text as part of a file or job name, with nothing that a shell or a path would act on."""
    return re.sub(r"[^A-Za-z0-9.+]+", "-", text)[:48].strip(".-+") or "x"


def replace_file(path: Path, content: bytes, *, durable: bool = True) -> None:
    """Write, then rename: a reader, or a crash, finds the old file or the new one, whole."""
    temporary = path.with_name(f".{path.stem}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        temporary.replace(path)
    except BaseException:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise
