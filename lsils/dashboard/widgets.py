"""What the pages share."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, TypeVar

import streamlit as st

from lsils.analysis import text_tables
from lsils.analysis.figure import Figure
from lsils.analysis.report import Table, usual_axis
from lsils.analysis.results import AXES, Results

T = TypeVar("T")
MOST_NOTES = 8
_MIME = {
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "png": "image/png",
    "csv": "text/csv",
    "tex": "text/plain",
}


@lru_cache(maxsize=48)
def _cached(
    function: Callable[..., Any], arguments: tuple[Any, ...], named: tuple[tuple[str, Any], ...]
) -> Any:
    return function(*arguments, **dict(named))


def computed(function: Callable[..., T], *arguments: Any, **named: Any) -> T:
    """`Results` never change, so what follows from one can be kept by its identity."""
    frozen = tuple((key, tuple(value) if isinstance(value, list) else value) for key, value in named.items())
    return _cached(function, arguments, frozen)


def plain(text: str) -> str:
    """Text that Streamlit's Markdown leaves as it is, whatever a label holds."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def notes(remarks: Sequence[str]) -> None:
    if remarks:
        more = [f"… and {len(remarks) - MOST_NOTES} more."] if len(remarks) > MOST_NOTES else []
        # Damaged files come first, and must not crowd out the notes on the comparison.
        shown = [*remarks[: MOST_NOTES // 2], *more, *remarks[-(MOST_NOTES // 2) :]] if more else remarks
        st.warning("  \n".join(map(plain, shown)))


def choice(label: str, options: Sequence[str], key: str, default: str | None = None) -> str:
    chosen = st.segmented_control(
        label, options, default=default or options[0], required=True, key=key, bind="query-params"
    )
    return str(chosen)


def axis_choice(results: Results) -> str:
    return choice("Budget in", list(AXES), "axis", usual_axis(results))


def _downloads(name: str, files: dict[str, Callable[[], Any]]) -> None:
    with st.container(horizontal=True, gap="small"):
        for kind, content in files.items():
            label, icon = "LaTeX" if kind == "tex" else kind.upper(), ":material/download:"
            key = f"{name}-{kind}"
            st.download_button(
                label,
                content,
                f"{name.partition(' ')[2]}.{kind}",
                _MIME[kind],
                key,
                on_click="ignore",
                type="tertiary",
                icon=icon,
            )


def _heading(part: Figure | Table, place: Any = st) -> None:
    place.subheader(plain(part.title), anchor=False)
    place.caption(plain(part.caption))


def chart(figure: Figure, *, stretch: bool = True, heading: Any = st) -> None:
    _heading(figure, heading)
    is_single = not {"facet", "hconcat"} & figure.spec.keys()
    spec = {**figure.spec, "datasets": {"table": figure.table}}
    if isinstance(spec.get("height"), int):
        # Streamlit would take the axes and the legend out of this height.
        spec["autosize"] = {"type": "fit-x" if stretch else "pad", "contains": "padding"}
    st.vega_lite_chart(spec=spec, width="stretch" if is_single and stretch else "content")
    pictures = {kind: partial(figure.file, kind) for kind in ("pdf", "svg", "png")}
    _downloads(f"figure {figure.name}", {**pictures, "csv": partial(text_tables.csv, figure.table)})


def table(part: Table) -> None:
    _heading(part)
    data = part.table
    # Numbers stay numbers underneath, so that columns sort by size.
    styled = data.style.format({name: partial(text_tables.cell, name) for name in data.columns})
    st.dataframe(
        styled,
        hide_index=True,
        column_config={name: text_tables.heading(name) for name in data.columns},
        placeholder="–",
    )
    _downloads(
        f"table {part.name}", {"csv": partial(text_tables.csv, data), "tex": partial(text_tables.latex, data)}
    )
