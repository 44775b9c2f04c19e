import json
from pathlib import Path

from helpers import summary, traces

AWKWARD = {"pi-gh": '=1+1 <b>b</b> *i* "q"', "pi-lsils": "[x](y) $(z)$ ../λ_&%#\\ é中"}


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(str(value) if isinstance(value, Path) else value)


def write_toml(path, **keys):
    Path(path).write_text(
        "".join(f"{key} = {toml(value)}\n" for key, value in keys.items() if value is not None)
    )
    return Path(path)


def campaign(path="campaign.toml", **keys):
    usual = {"instances": ["uniform60.1"], "algorithms": ["ils"], "runs": 2, "iterations": 50}
    return write_toml(path, **{**usual, **keys})


def finished(out):
    return sorted(Path(out).glob("runs/*/*/[0-9][0-9][0-9]"))


def attempts(out):
    return sorted(Path(out).glob("runs/*/*/*.try*"))


def outcomes(out):
    """All that a seed decides, for each finished run."""
    return {
        str(run.relative_to(out)): (
            summary(run)["best"],
            [(one.attributes["moves"], one.datasets["solution"].tolist()) for one in traces(run)],
        )
        for run in finished(out)
    }


def stamps(out):
    """They change if a finished run is done again, or touched."""
    return {
        path: (path.stat().st_ino, path.stat().st_mtime_ns) for run in finished(out) for path in run.iterdir()
    }


def counts(document):
    return [document[key] for key in ("planned", "done", "running", "failed", "missing")]
