"""A real Dask scheduler and two workers, each a process of its own on loopback."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

import engine
from engine.jobs import batch
from tests import packs
from tests.browser import ROOT, free_port
from tests.test_cli import run
from tests.test_stress import PRICE, RANGES, midway, price_sweep, ranged, report_every_run, saved_runs, stress_test

distributed = pytest.importorskip("distributed", reason='Dask is not installed: pip install ".[cluster]"')

SERVE = """
import asyncio, sys
import distributed, engine.solver.door
engine.solver.door.mathopt()

async def serve(role, address):
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    if role == "scheduler":
        server = distributed.Scheduler(port=int(address.rpartition(":")[2]), **local)
    else:
        server = distributed.Worker(address, nthreads=1, death_timeout=60, **local)
    async with server:
        await server.finished()

asyncio.run(serve(*sys.argv[1:]))
"""


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    report_every_run(monkeypatch.setattr)
    address, pack = f"tcp://127.0.0.1:{free_port()}", ranged(PRICE)
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    processes = [
        subprocess.Popen([sys.executable, "-c", SERVE, role, address], cwd=ROOT, env=environment)
        for role in ("scheduler", "worker", "worker")
    ]
    try:
        local = {question: question(pack) for question in (stress_test, price_sweep)}
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        monkeypatch.setenv(batch.SCHEDULER, address)
        yield SimpleNamespace(address=address, scheduler=processes[0], workers=processes[1:], pack=pack, local=local)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def executed(cluster):
    with distributed.Client(cluster.address, set_as_default=False) as client:
        return list(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_the_cluster_answers_as_this_machine_does_until_no_worker_is_left(cluster, monkeypatch):
    for question, answer in cluster.local.items():
        assert question(cluster.pack) == answer
    counts = executed(cluster)
    assert len(counts) == 2 and min(counts) > 0 and sum(counts) >= 20 + 20

    assert stress_test(cluster.pack, midway(cluster.workers[0].kill)) == cluster.local[stress_test]
    assert cluster.workers[0].wait(10) and len(executed(cluster)) == 1

    monkeypatch.setattr(batch, "CONNECT_SECONDS", 2)
    with pytest.raises(engine.PackError, match="has no workers"):
        stress_test(cluster.pack, midway(cluster.workers[1].kill))


def test_a_sweep_outlives_a_worker_and_a_lost_scheduler_is_reported(cluster, monkeypatch):
    assert price_sweep(cluster.pack, midway(cluster.workers[0].kill)) == cluster.local[price_sweep]
    assert cluster.workers[0].wait(10)

    monkeypatch.setattr(batch, "CONNECT_SECONDS", 2)
    with pytest.raises(engine.PackError, match="scheduler was lost"):
        stress_test(cluster.pack, midway(cluster.scheduler.kill))
    assert saved_runs() >= 5
    monkeypatch.delenv(batch.SCHEDULER)
    assert stress_test(cluster.pack) == cluster.local[stress_test]


def test_a_closed_port_is_reported(monkeypatch):
    monkeypatch.setattr(batch, "CONNECT_SECONDS", 0.5)
    monkeypatch.setenv(batch.SCHEDULER, f"tcp://127.0.0.1:{free_port()}")
    with pytest.raises(engine.PackError, match="can't be reached"):
        stress_test(ranged(PRICE))


def test_the_command_takes_an_address(tmp_path):
    folder = packs.folder(tmp_path, ranges=RANGES + PRICE)
    code, answer = run("stress", folder, "--json", "--scheduler", "tcp://127.0.0.1:port")
    assert code == 2 and "can't be reached" in answer["problems"][0]["message"]
