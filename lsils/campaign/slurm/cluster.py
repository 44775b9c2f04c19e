"""The cluster file."""

import os
import re
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field

from lsils.campaign import settings
from lsils.errors import InputError

# These follow from the campaign, or the results depend on them.
_OURS = "array chdir cpus-per-task error job-name nodes ntasks ntasks-per-node open-mode output signal time"


def _one_line(text: str) -> str:
    if not text or not text.isprintable():
        raise InputError(f"expected one line of text, not {text!r}")
    return text


def _memory(text: str) -> str:
    if not re.fullmatch(r"\d+[KMGT]B?", text, re.IGNORECASE):
        raise InputError(f'expected an amount for each rank, such as "800M" or "2G", not {text!r}')
    return text


def _flag(name: str) -> str:
    name = name.replace("_", "-")
    if not re.fullmatch(r"[a-z][a-z-]*", name):
        raise InputError(f"expected the long name of an sbatch flag, without the dashes, not {name!r}")
    if name in _OURS.split():
        raise InputError(f"lsils sets --{name} itself")
    return name


Line = Annotated[str, AfterValidator(_one_line)]


class Cluster(settings.File):
    partition: Line | None = None
    account: Line | None = None
    qos: Line | None = None
    constraint: Line | None = None
    memory: Annotated[str, AfterValidator(_memory)] | None = None
    tasks_per_node: int | None = Field(None, ge=1)
    mpi: Line = "pmi2"
    image: Line | None = None
    apptainer: Line = "apptainer"
    binds: list[Line] = Field(default_factory=list)
    setup: list[str] = Field(default_factory=list)
    job_minutes: float = Field(30, gt=0)
    max_minutes: int | None = Field(None, ge=1)
    wall_minutes: int | None = Field(None, ge=1)
    slowdown: float = Field(1, gt=0)
    max_array_size: int | None = Field(None, ge=1)
    max_running: int = Field(256, ge=1)
    sbatch: dict[Annotated[str, AfterValidator(_flag)], Line | int | bool] = Field(default_factory=dict)

    @classmethod
    def load(cls, path: Path) -> Self:
        cluster = settings.load(path, cls)

        def anchored(name: str) -> str:
            return os.path.abspath(path.parent / os.path.expanduser(name))

        binds = [
            anchored(source) + colon + rest
            for source, colon, rest in (bind.partition(":") for bind in cluster.binds)
        ]
        return cluster.model_copy(update={"image": cluster.image and anchored(cluster.image), "binds": binds})
