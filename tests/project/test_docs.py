import re
import sys

import pytest
from helpers import ROOT, run

PAGES = [ROOT / "README.md", ROOT / "instances" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = {page.name: re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL) for page in PAGES}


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
