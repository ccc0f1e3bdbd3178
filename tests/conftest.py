import pytest

SLOW_FILES = (
    "test_journey_",
    "test_cluster",
    "test_jobs",
    "test_windows",
    "test_dask_command",
    "test_cli",
    "test_pages",
)
SLOW_WORDS = (
    "command",
    "random",
    "sample",
    "damage",
    "no_mend_raises",
    "cbc",
    "interrupted_batch",
    "the_company",
    "coastal",
)
"""In a test's name: it starts processes, or solves many mills."""


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path_factory, monkeypatch):
    """No test touches the user's saved work."""
    monkeypatch.setenv("FIBREPLAN_DATA", str(tmp_path_factory.mktemp("data")))


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.name.startswith(SLOW_FILES) or any(word in item.originalname for word in SLOW_WORDS):
            item.add_marker(pytest.mark.slow)
