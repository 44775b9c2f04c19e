"""The exceptions and the warning that users meet."""

import difflib
from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """A file, an array or an argument cannot be used. The message names the cause."""


class InputWarning(UserWarning):
    """The input is valid, but probably not what its author meant."""


class RunError(RuntimeError):
    """A run failed after its input was accepted.

    `result` is the `Result` reached so far where there is one, as when only saving failed.
    """

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


def unknown(what: str, given: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among the valid ones."""
    names = list(valid)
    close = difflib.get_close_matches(str(given), names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(f"unknown {what} {given!r}.{hint} Valid: {', '.join(names)}")
