"""Arguments that several commands take."""

from typing import Annotated

import typer

from lsils.errors import InputError

Instance = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A file, PATH:K for the K-th instance in an OR-Library file, or a name such as p3000.1.",
    ),
]
Format = Annotated[str | None, typer.Option(metavar="F", help="tsplib or orlib; detected if left out.")]
Maximize = Annotated[bool, typer.Option("--maximize", help="Maximise a QUBO, whatever its format says.")]
Minimize = Annotated[bool, typer.Option("--minimize", help="Minimise a QUBO, whatever its format says.")]
Transport = Annotated[str, typer.Option(metavar="T", help="mpi, or in-process: the ranks take turns.")]
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON document; all else goes to standard error.")
]


def sense(maximize: bool, minimize: bool) -> str | None:
    if maximize and minimize:
        raise InputError("give --maximize or --minimize, not both")
    return "max" if maximize else "min" if minimize else None
