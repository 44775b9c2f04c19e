"""The real files."""

import csv
import gzip
from pathlib import Path

import pytest

import lsils
from lsils import InputError
from lsils.formats import catalogue

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def values(published):
    with (published / "best_known.csv").open() as file:
        return {
            row["instance"]: int(row["value"]) for row in csv.DictReader(file) if row["value"].isdecimal()
        }


def test_all_of_tsplib_loads_with_its_value(published, values):
    paths = sorted((published / "tsplib").glob("*.tsp*"))
    assert len(paths) == 111
    for path in paths:
        if path.name == "linhp318.tsp":
            with pytest.raises(InputError, match="FIXED_EDGES_SECTION"):
                lsils.read(path)
        else:
            problem = lsils.read(path)
            assert problem.best_known == values[problem.name], path


def test_every_published_tour_replays(published, values):
    paths = sorted((published / "tsplib").rglob("*.opt.tour"))
    assert len(paths) == 33
    lengths = {}
    for path in paths:
        problem = lsils.read(path.name.removesuffix(".opt.tour"))
        lengths[problem.name] = problem.evaluate(problem.read_solution(path))
    assert lengths == {name: values[name] for name in lengths}
    assert (lengths["ulysses16"], lengths["gr666"], lengths["att48"]) == (6859, 294358, 10628)


@pytest.mark.parametrize(
    ("name", "word"),
    [
        ("br17.atsp", "ATSP"),
        ("ftv33.atsp", "ATSP"),
        ("eil22.vrp", "VRP"),
        ("eil7.vrp", "VRP"),
        ("alb1000.hcp", "HCP"),
        ("ESC07.sop", "SOP"),
        ("xray14012_1.tsp.gz", "XRAY1"),
    ],
)
def test_other_problems_are_refused_by_name(published, name, word):
    with pytest.raises(InputError, match=rf"line \d+: .*{word}"):
        lsils.read(published / "tsplib" / "other" / name)


def test_the_catalogues_values_are_the_published_ones(values):
    assert all(entry.best_known == values[entry.name] for entry in catalogue.entries())


def test_or_library_names_load(published):
    for entry in catalogue.entries():
        if entry.source == "OR-Library" and entry.name.split(".")[1] in ("1", "10", "45"):
            assert lsils.read(entry.name).best_known == entry.best_known


def test_the_palubeckis_entries_are_the_published_inputs(published):
    entries = [entry for entry in catalogue.entries() if entry.source == "Palubeckis"]
    assert len(entries) == 21
    for entry in entries:
        path = published / "qubo" / "palubeckis" / f"in{entry.name[1:].replace('.', '_')}.txt"
        size, density, *_, seed = path.read_text().split()
        assert (entry.size, entry.origin) == (int(size), f"palubeckis:{density}:{seed}")


def test_a_best_known_value_follows_the_content(published):
    content = (published / "tsplib" / "berlin52.tsp").read_text()
    Path("mine.gz").write_bytes(gzip.compress(content.replace("berlin52", "other").encode()))
    assert lsils.read("mine.gz").best_known == 7542
    Path("berlin52.tsp").write_text(content.replace("565.0", "566.0"))
    assert lsils.read("berlin52.tsp").best_known is None
    biq_mac = lsils.read(published / "qubo" / "biqmac" / "bqp50-1.sparse", format="orlib", sense="min")
    assert biq_mac.best_known == -2098


@pytest.mark.parametrize("name", ["bqp50.1", "bqp250.1", "bqpgka.11", "att48", "gr96", "bays29", "si175"])
def test_auto_finds_proven_optima(published, name):
    problem = lsils.read(name)
    result = lsils.solve(problem, iterations=200_000, target=problem.best_known, seed=1)
    assert (result.excess, result.ending) == (0, "target")


@pytest.mark.parametrize("name", ["u724", "pcb1173"])
def test_cooperative_smoothing_beats_independent_ils(published, name):
    def best(algorithm, seed):
        return lsils.solve(name, algorithm, ranks=16, iterations=1500, seed=seed, transport="in-process").best

    assert all(best("pc-lsils", seed) < best("pi-ils", seed) for seed in (1, 2))
