import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def published():
    """The folder of real instances, which is not part of the repository."""
    folder = Path(os.environ.get("LSILS_INSTANCES") or "/nonexistent")
    if not (folder / "tsplib").is_dir() or not (folder / "orlib").is_dir():
        pytest.skip("LSILS_INSTANCES names no folder with the published instances in tsplib/ and orlib/")
    return folder


@pytest.fixture(autouse=True)
def _own_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("LSILS_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"no test may be skipped here: {report.longrepr}"
    return report
