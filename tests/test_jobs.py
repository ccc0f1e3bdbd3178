"""Jobs stop, crash and queue without harm to their caller."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

import engine
from engine.audit.audit import audit
from engine.jobs import job as jobs
from tests import packs
from tests.benchmarks.shapes import load
from tests.browser import ROOT

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and a terminal")


def until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def idle(progress):
    progress(os.getpid())
    time.sleep(600)


def crash(progress):
    progress("the best so far")
    os._exit(9)


def test_a_job_gives_the_plan():
    job = engine.Job(engine.solve, packs.pack())
    assert job.wait(120) and (job.result.profit, job.error, job.stopped) == (pytest.approx(200_000), None, False)


def test_a_crash_keeps_the_progress_and_the_next_job_runs():
    job = engine.Job(crash)
    assert job.wait(120) and job.result == "the best so far" and "ended unexpectedly" in str(job.error)
    test_a_job_gives_the_plan()


def test_an_exception_comes_back_whole():
    job = engine.Job(engine.write_mps, packs.pack(demand=None))
    assert job.wait(120) and job.error.problems[0].table == "demand"


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_stop_keeps_an_audited_plan(solver):
    job = engine.Job(engine.solve, load("large:1"), solver=solver, gap=0)
    until(lambda: job.result is not None and job.result.profit is not None)
    job.stop()
    assert job.done and job.stopped and job.error is None
    assert job.result.status == "feasible" and job.result.bound >= job.result.profit and audit(job.result) == []


def test_visitors_take_turns(monkeypatch):
    monkeypatch.setattr(jobs, "_QUEUE", jobs.Queue(2))
    first, second, other, late = (engine.Job(idle, visitor=name) for name in "aabc")
    try:
        until(lambda: first.result and other.result)
        assert second.queued and late.queued
        first.stop()
        until(lambda: late.result)  # who asked last, but has had no turn yet
        assert second.queued
    finally:
        for job in (second, first, other, late):
            job.stop()


@posix
def test_no_worker_outlives_a_killed_parent():
    script = (
        "import engine, time, tests.test_jobs as t; job = engine.Job(t.idle); t.until(lambda: job.result);"
        "print(job.result, flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        worker = parent.stdout.readline().decode().strip()
        parent.kill()
    state = ["ps", "-o", "stat=", "-p", str(int(worker))]
    until(lambda: subprocess.run(state, capture_output=True, text=True).stdout.strip()[:1] in ("", "Z"))


@posix
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_plan(tmp_path):
    import pty

    (tmp_path / "mill.zip").write_bytes(engine.write_pack(load("large:1")))
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "engine", "solve", tmp_path / "mill.zip", "--json", "--gap", "0"]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        while b"Best so far" not in os.read(ours, 4096):
            pass
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate()[0])
    os.close(ours)
    assert (process.returncode, answer["status"]) == (0, "feasible") and answer["plan"]["recipes"]
