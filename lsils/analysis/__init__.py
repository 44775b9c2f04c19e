"""Every number that the dashboard and the report show. docs/results.md explains each function."""

from lsils.analysis.curves import curves, ecdf
from lsils.analysis.landscapes import landscape
from lsils.analysis.loading import load
from lsils.analysis.results import Results
from lsils.analysis.statistics import Ranking, pairwise, ranking
from lsils.analysis.tables import summary, values

__all__ = [
    "Ranking",
    "Results",
    "curves",
    "ecdf",
    "landscape",
    "load",
    "pairwise",
    "ranking",
    "summary",
    "values",
]
