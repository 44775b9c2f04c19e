import contextlib
import io
import re
import shutil
from pathlib import Path
from urllib.parse import urlparse

import pandas as pd
import pytest
from browser import chromium, dashboard
from campaign_helpers import AWKWARD, campaign, finished
from helpers import as_plain_user, cli, cli_json, run
from playwright.sync_api import expect

from lsils import analysis
from lsils.analysis.figure import PALETTE

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium on the path")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def served(real_results):
    with dashboard(real_results) as served:
        yield served


@pytest.fixture
def page(browser):
    """Afterwards: nothing raised, and nothing was asked of any other host."""
    with contextlib.closing(browser.new_context(viewport={"width": 1400, "height": 2400})) as context:
        page, hosts = context.new_page(), set()
        page.on("request", lambda request: hosts.add(urlparse(request.url).hostname))
        yield page
        assert page.get_by_test_id("stException").count() == 0
        assert hosts <= {"127.0.0.1", None}


def heading(page, name):
    return page.get_by_role("heading", name=name, exact=True)


def marks(page, kind):
    return page.locator(f'[aria-roledescription="{kind}"]')


def download(page, key):
    with page.expect_download() as started:
        page.locator(f".st-key-{key} button").click()
    return Path(started.value.path()).read_bytes()


def choose(page, key, option):
    page.locator(f".st-key-{key} input").click()
    page.get_by_role("option", name=option, exact=True).click()
    page.keyboard.press("Escape")


def test_the_overview_ranks_in_a_sentence_and_a_chart(page, served, real_results):
    page.goto(served[0])
    expect(page.get_by_text("60 of 60 runs done")).to_be_visible()
    expect(page.get_by_text(analysis.ranking(analysis.load(real_results)).sentence)).to_be_visible()
    expect(marks(page, "bar")).to_have_count(4)
    assert download(page, "figure-ranking-pdf").startswith(b"%PDF")


def test_a_filter_changes_the_curves_keeps_colours_and_lives_in_the_url(page, served):
    page.goto(f"{served[0]}/curves")
    expect(marks(page, "line mark")).to_have_count(12)
    choose(page, "algorithm", "pc-lsils")
    expect(marks(page, "line mark")).to_have_count(3)
    choose(page, "show", "p3000.1")
    page.get_by_text("median", exact=True).click()
    expect(page.get_by_text("The median excess of the runs")).to_be_visible()
    page.goto(page.url)
    expect(page.get_by_text("The median excess of the runs")).to_be_visible()
    expect(marks(page, "line mark")).to_have_count(1)
    assert marks(page, "line mark").get_attribute("stroke").upper() == PALETTE[1]

    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_text("pc-lsils is the only algorithm")).to_be_visible()
    expect(page).to_have_url(re.compile("algorithm=pc-lsils"))


def test_the_comparison_has_tables_tests_and_distributions(page, served, real_results):
    page.goto(f"{served[0]}/comparison?instance=p3000.1&instance=uniform300.1&at=40")
    expect(heading(page, "Summary")).to_be_visible()
    table = pd.read_csv(io.BytesIO(download(page, "table-summary-csv")))
    results = analysis.load(real_results).select(instances=["p3000.1", "uniform300.1"])
    assert table["mean"].tolist() == pytest.approx(
        analysis.summary(results, at=40, axis="iterations")["mean"].tolist()
    )
    assert download(page, "table-summary-tex").startswith(rb"\begin{tabular}")
    for view, title, mark, count in (
        ("Tests", "Pairwise tests", "circle", 4),
        ("Distributions", "Excess of each run", "circle", 40),
        ("Targets", "Targets reached", "line mark", 4),
    ):
        page.locator(".st-key-view").get_by_text(view).click()
        expect(heading(page, title)).to_be_visible()
        expect(marks(page, mark)).to_have_count(count)


def test_one_run_shows_ranks_lambda_the_tour_and_the_torus(page, served):
    page.goto(f"{served[0]}/one-run?of_algorithm=pc-lsils&moment=34")  # just after the first exchange
    for title in ("Ranks", "λ", "Best tour", "The torus"):
        expect(heading(page, title)).to_be_visible()
    expect(marks(page, "line mark")).to_have_count(4 + 1 + 1)
    borrowed = marks(page, "text mark").filter(has_text="from")
    expect(borrowed.first).to_be_visible()
    page.get_by_role("slider").press("Home")
    expect(page.get_by_text("After 0 iterations")).to_be_visible()
    expect(borrowed).to_have_count(0)
    choose(page, "of_instance", "p3000.1")
    expect(heading(page, "Best tour")).to_have_count(0)


def test_the_landscape_page(page, served):
    page.goto(f"{served[0]}/landscape")
    expect(marks(page, "line mark")).to_have_count(2)
    assert len(pd.read_csv(io.BytesIO(download(page, "table-landscape-csv")))) == 11


def test_labels_stay_text(page, served):
    page.goto(served[0])
    for label in AWKWARD.values():
        choose(page, "algorithm", label)
    sentence = page.get_by_role("heading", level=4)
    for label in AWKWARD.values():
        expect(sentence).to_contain_text(label)
    assert sentence.locator("b, em, a[href='y'], .katex").count() == 0


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="needs Linux's table of sockets")
def test_it_listens_on_loopback_alone(served):
    port = f":{urlparse(served[0]).port:04X}"
    rows = [line.split() for path in Path("/proc/net").glob("tcp*") for line in path.read_text().splitlines()]
    assert [row[1] for row in rows if row[1].endswith(port) and row[3] == "0A"] == [f"0100007F{port}"]
    done = cli("dashboard", ".", "--port", urlparse(served[0]).port)
    assert (done.returncode, "Choose another with --port" in done.stderr) == (2, True)


def test_an_empty_folder_fills_without_a_restart(page):
    with dashboard("out") as (url, _):
        page.goto(url)
        expect(page.get_by_text("There are no results here yet")).to_be_visible()
        for runs in (1, 2):
            cli_json("run", campaign(runs=runs), "--out", "out")
            expect(page.get_by_text(f"{runs} of {runs} runs done")).to_be_visible()


def test_two_folders_one_read_only_with_a_damaged_file(page, real_results):
    shutil.copytree(real_results, "copy")
    (damaged := finished(Path("copy").resolve())[0] / "rank-0002.h5").write_bytes(b"")
    run(["chmod", "-R", "a-w", "copy"])
    with dashboard(real_results, "copy", prefix=as_plain_user()) as (url, _):
        page.goto(url)
        expect(page.get_by_text(f"{damaged} is damaged")).to_be_visible()
        expect(marks(page, "bar")).to_have_count(8)
        expect(page.get_by_text("pc-lsils (copy)").first).to_be_visible()
    run(["chmod", "-R", "u+w", "copy"])
