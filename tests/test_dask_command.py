"""The worker command in the docs, read by Dask's own command line. Nothing is started."""

import re

import pytest

from tests.browser import ROOT


class NotStartedError(Exception):
    pass


def test_the_documented_workers_have_one_thread_each(monkeypatch):
    dask_worker = pytest.importorskip("distributed.cli.dask_worker")
    (line,) = re.findall(r"^dask worker .*", (ROOT / "docs/uncertainty.md").read_text("utf-8"), re.MULTILINE)
    assert re.fullmatch(r"[\w :/=-]+", line), "nothing that PowerShell, cmd or sh would read in its own way"
    threads = []

    def nanny(*_, nthreads, **__):
        threads.append(nthreads)
        if len(threads) == 16:
            raise NotStartedError

    monkeypatch.setattr(dask_worker, "Nanny", nanny)
    monkeypatch.setattr(dask_worker, "CPU_COUNT", 16)
    monkeypatch.setattr(dask_worker, "nprocesses_nthreads", lambda: (4, 4))  # what `auto` makes of 16 cores
    monkeypatch.setattr(dask_worker, "enable_proctitle_on_current", lambda: None)
    monkeypatch.setattr(dask_worker, "enable_proctitle_on_children", lambda: None)
    monkeypatch.setattr("gc.set_threshold", lambda *_: None)
    with pytest.raises(NotStartedError):
        dask_worker.main(line.replace("SCHEDULER_HOST", "127.0.0.1").split()[2:], standalone_mode=False)
    assert threads == [1] * 16
