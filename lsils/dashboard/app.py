"""The script that Streamlit runs, with the folders as its arguments."""

import shlex
import sys
from functools import partial
from pathlib import Path

import streamlit as st

from lsils.analysis.loading import Loader
from lsils.analysis.results import Results
from lsils.dashboard import comparing, inspecting, widgets

SECONDS_BETWEEN_LOOKS = 3
PAGES = {
    "Overview": comparing.overview,
    "Curves": comparing.curves,
    "Comparison": comparing.comparison,
    "One run": inspecting.one_run,
    "Landscape": inspecting.landscape,
}


@st.cache_resource(show_spinner=False)
def _loader(folders: tuple[str, ...]) -> Loader:
    return Loader([Path(folder) for folder in folders])


@st.fragment(run_every=SECONDS_BETWEEN_LOOKS)
def _follow(loader: Loader, shown: Results) -> None:
    if loader.recent_results() is not shown:
        st.rerun()


def _selection(results: Results) -> Results:
    instances = list(dict.fromkeys([*results.instances, *results.landscapes["instance"]]))
    with st.sidebar:
        chosen = {
            name: st.multiselect(name.title(), options, key=name[:-1], placeholder="All", bind="query-params")
            or None
            for name, options in (("instances", instances), ("algorithms", results.algorithms))
        }
    return widgets.computed(Results.select, results, **chosen)


def main() -> None:
    st.set_page_config("lsils", layout="wide")
    loader = _loader(tuple(sys.argv[1:]))
    with st.spinner("Reading the results"):
        everything = loader.recent_results()
    results = _selection(everything)
    for folder in loader.folders:
        st.sidebar.caption(f"Folder: {widgets.plain(folder.name)}", help=widgets.plain(str(folder)))
    pages = [
        st.Page(
            partial(page, results), title=title, url_path=title.lower().replace(" ", "-"), default=not number
        )
        for number, (title, page) in enumerate(PAGES.items())
    ]
    page = st.navigation(pages)
    st.header(page.title, anchor=False)
    if len(everything.runs) or len(everything.landscapes):
        page.run()
    else:
        widgets.notes(everything.notes)
        st.info("There are no results here yet. This page will show them as they come. To get some:")
        st.code(f"lsils run jobs/quick.toml --out {shlex.quote(str(loader.folders[0]))}", language="sh")
    _follow(loader, everything)


main()
