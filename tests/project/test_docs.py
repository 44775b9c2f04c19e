import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from helpers import ROOT, SAMPLES, run

PAGES = [ROOT / "README.md", ROOT / "instances" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = {page.name: re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL) for page in PAGES}
# These take hours, wait for a user, or need a network, SLURM or an image. Other tests cover them.
NOT_QUICK = r"make |\. |srun |docker |lsils (dashboard|instances fetch|run example.toml --out results$)"


def quick_commands(page):
    lines = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)).splitlines()
    return [line for line in lines if not re.match(NOT_QUICK, line)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


@pytest.mark.parametrize(
    "name", [name for name, examples in EXAMPLES.items() if examples and name != "traces.md"]
)
def test_python_examples_run(name):
    done = run([sys.executable, "-c", "\n".join(EXAMPLES[name])])
    assert done.returncode == 0, done.stderr


def test_the_trace_example_needs_only_h5py():
    (example,) = EXAMPLES["traces.md"]
    done = run([sys.executable, "-c", example], cwd=ROOT / "tests" / "samples" / "format-1")
    assert done.returncode == 0, done.stderr
    assert "pc-lsils" in done.stdout
    assert "lsils" not in example


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if quick_commands(page) and page.name != "own-problem.md"],
    ids=lambda page: page.name,
)
def test_quick_commands_run(page, published, real_results):
    shutil.copytree(ROOT / "jobs", "jobs")
    shutil.copytree(SAMPLES, "instances/samples")
    shutil.copytree(real_results, "results")
    Path("data").mkdir()
    for name in ("my.tsp", "data/mine.tsp"):
        shutil.copy(SAMPLES / "spiral12.tsp", name)
    Path("example.toml").write_text("".join(re.findall(r"```toml\n(.*?)```", page.read_text(), re.DOTALL)))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = run(["bash", "-exc", "\n".join(quick_commands(page))], env={"PATH": path}, timeout=900)
    assert done.returncode == 0, done.stderr


def test_the_docs_name_only_targets_that_make_has():
    targets = set(re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE))
    named = {name for page in PAGES for name in re.findall(r"(?:^|`)make ([a-z-]+)", page.read_text(), re.M)}
    assert {"demo", "submit", "reproduce"} <= named <= targets
