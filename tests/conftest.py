import pytest

SLOW_FILES = ("test_journey_", "test_cluster", "test_jobs", "test_windows", "test_dask_command")
SLOW_TESTS = ("test_commands_", "test_each_question_has_a_command", "test_an_interrupted_batch_resumes")


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path_factory, monkeypatch):
    """No test touches the user's saved work."""
    monkeypatch.setenv("FIBREPLAN_DATA", str(tmp_path_factory.mktemp("data")))


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.name.startswith(SLOW_FILES) or item.name.startswith(SLOW_TESTS):
            item.add_marker(pytest.mark.slow)
