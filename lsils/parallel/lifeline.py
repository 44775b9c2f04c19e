"""How a launcher tells its ranks to stop, even by dying: a named pipe that only it holds open."""

import os
from pathlib import Path

from lsils.search.budget import Ending

_PIPE, _REASON = "lifeline", "reason"


class Holder:
    """The launcher's end."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        os.mkfifo(folder / _PIPE)
        self._pipe: int | None = os.open(folder / _PIPE, os.O_RDWR)

    def let_go(self, ending: Ending) -> None:
        if self._pipe is not None:
            try:
                # The reason is a link's target, which needs no room on a full disk.
                (self._folder / _REASON).symlink_to(ending.value)
            finally:
                os.close(self._pipe)
                self._pipe = None


class Lifeline:
    """A rank's end."""

    def __init__(self, folder: Path) -> None:
        self._reason = folder / _REASON
        self._pipe = os.open(folder / _PIPE, os.O_RDONLY | os.O_NONBLOCK)

    def stop(self) -> Ending | None:
        try:
            os.read(self._pipe, 1)
        except BlockingIOError:
            return None
        return Ending(os.readlink(self._reason)) if self._reason.is_symlink() else Ending.INTERRUPTED

    @property
    def is_orphaned(self) -> bool:
        return self.stop() is not None and not self._reason.is_symlink()
