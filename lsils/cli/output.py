"""What commands print. In an MPI world, one rank speaks for all."""

import io
import json
import sys
from typing import Any

from lsils.parallel import environment

_state = {"alone": False}


def speak_for_self() -> None:
    """This process has a run of its own, whatever else its launcher started."""
    _state["alone"] = True


def speaks() -> bool:
    return _state["alone"] or environment.launched().rank == 0


def tolerate_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def note(text: str) -> None:
    if speaks():
        print(text, file=sys.stderr, flush=True)


def answer(text: str, document: dict[str, Any], as_json: bool) -> None:
    """With `--json` the document is all of standard output, and the text goes to standard error."""
    if as_json:
        note(text)
    if speaks():
        print(json.dumps(document) if as_json else text, flush=True)


def number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def excess(fraction: float, best_known: float) -> str:
    if best_known == 0:
        return f"{fraction:.6g} (the gap to the best known value, 0)"
    record = ": A NEW RECORD" if fraction < 0 else ""
    return f"{percent(fraction)} (best known {number(best_known)}){record}"


def percent(fraction: float) -> str:
    return "0%" if fraction == 0 else f"{fraction:.4%}" if abs(fraction) >= 1e-6 else f"{100 * fraction:.1e}%"
