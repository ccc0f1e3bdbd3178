import pytest


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path_factory, monkeypatch):
    """No test touches the user's saved work."""
    monkeypatch.setenv("FIBREPLAN_DATA", str(tmp_path_factory.mktemp("data")))
