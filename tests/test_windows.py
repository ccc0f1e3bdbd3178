"""What differs on Windows, imitated so that it can be tested anywhere."""

import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tomllib
from contextlib import closing
from http.client import HTTPConnection

import pytest
from streamlit.testing.v1 import AppTest

import engine
from engine.cli import commands as cli
from engine.cli import main
from engine.cli.encoding import writable
from engine.jobs import job, worker
from engine.solver.door import mathopt
from tests import packs
from tests.browser import ROOT, free_port

PROGRAMS = r"(uv|pipx?|py|python3?|fibreplan|streamlit|dask|winget|brew|cbc|glpsol|\S*venv\S+python)"
NOT_IN_EVERY_SHELL = r"&&|\|\||;|(^|\s)#|^\w+=|^(export|source) |'|\$|\\$"


def commands(text):
    """The lines of shell blocks, and any indented line or inline code that starts a program."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    found = [line for kind, block in blocks if kind in ("sh", "bash", "shell") for line in block.splitlines()]
    others = [line.strip() for line in text.splitlines()] + re.findall(r"`([^`\n]+)`", text.replace("```", ""))
    prose = [line for line in text.splitlines() if not line.startswith("    ") and line not in found]
    return found + [line for line in others if re.match(rf"(\w+=\S+ )*{PROGRAMS} ", line) and line not in prose]


def unportable(text):
    return {command for command in commands(text) if re.search(NOT_IN_EVERY_SHELL, command)}


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_the_docs_commands_suit_powershell_cmd_and_sh(page):
    assert unportable(page.read_text("utf-8")) == set()


@pytest.mark.parametrize("layout", ["```sh\n{}\n```", "Type `{}` now.", "Type:\n\n    {}\n"])
@pytest.mark.parametrize("command", ["pip install . && fibreplan app", "fibreplan app  # run", "A=1 fibreplan app"])
def test_a_command_for_sh_alone_is_noticed(layout, command):
    assert unportable(layout.format(command)) == {command}


def test_ci_ends_with_the_readmes_test_command():
    run, test = commands((ROOT / "README.md").read_text("utf-8"))[:2]
    assert run.startswith("uv run ") and test == (ROOT / ".ci/run").read_text().splitlines()[-1]


def test_python_is_capped_where_or_tools_wheels_end():
    """With a later OR-Tools, see which Pythons it is built for, and change the README too."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert "ortools>=9.15,<9.16" in (ROOT / "requirements.txt").read_text()
    assert project["requires-python"] == ">=3.11,<3.15"


def python(*arguments):
    done = subprocess.run([sys.executable, *map(str, arguments)], cwd=ROOT, capture_output=True, timeout=300)
    assert b"Traceback" not in done.stderr, done.stderr.decode()
    return done.returncode, done.stdout


def opened(page, **query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).switch_page(page)
    app.query_params.update(query)
    return app.run()


@pytest.fixture
def no_runtime(request, tmp_path, monkeypatch):
    """In every new process, OR-Tools fails to load as it does without the Visual C++ runtime."""
    (fake := tmp_path / "broken" / "ortools").mkdir(parents=True)
    (fake / "__init__.py").write_text(f"raise {getattr(request, 'param', 'FileNotFoundError')}('ortools.dll failed')")
    monkeypatch.setenv("PYTHONPATH", str(fake.parent))
    monkeypatch.syspath_prepend(fake.parent)
    monkeypatch.setattr(job, "_QUEUE", queue := job.Queue(2))
    yield
    for idle in queue._idle:
        idle.close()


@pytest.mark.parametrize("no_runtime", ["FileNotFoundError", "ImportError"], indirect=True)
def test_without_the_runtime_python_is_told_what_to_install(no_runtime):
    solving = engine.Job(engine.solve, packs.pack())
    assert solving.wait(120) and isinstance(solving.error, ImportError)
    assert "Visual C++" in str(solving.error) and "ortools.dll failed" in str(solving.error)


@pytest.mark.parametrize("command", [["solve"], ["sweep", "price=-10:10:3"], ["hedge"], ["export", "FILE"]], ids=str)
def test_without_the_runtime_the_command_says_what_to_install(no_runtime, command, tmp_path):
    more = [tmp_path / "mill.mps" if word == "FILE" else word for word in command[1:]]
    code, text = python("-m", "engine", command[0], engine.samples()["coastal_mill"], *more, "--json")
    answer = json.loads(text)
    assert (code, answer["status"]) == (1, "no_solution") and "Visual C++" in answer["problems"][0]["message"]


def test_without_the_runtime_the_app_says_what_to_install(no_runtime):
    app = opened("app.py")
    assert app.session_state["slot:plan"][1].wait(120)
    words = app.run().error[0].value.replace("\\", "")
    assert words.startswith("The solver, OR-Tools, can't be loaded") and "aka.ms/vs/17/release/vc_redist" in words
    assert not app.exception


def test_without_the_runtime_the_recipe_editor_says_what_to_install(no_runtime, monkeypatch):
    for name in [name for name in sys.modules if name.startswith("ortools")]:
        monkeypatch.delitem(sys.modules, name)
    mathopt.cache_clear()
    pack = packs.pack(recipe_blends="recipe,product,max_share\nKraft,Chips,1", recipe_inputs=None)
    engine.edit.costing._least_cost_blend.cache_clear()
    app = opened("pages/data.py", section="Recipes", study=engine.Store().create(pack).id)
    assert not app.exception and "Redistributable" in app.error[0].value


@pytest.mark.parametrize(
    ("encoding", "loss", "name"),
    [("cp1252", "-$2,400,000", r"\u0141ód\u017a"), ("cp1250", "-$2,400,000", "Łódź"), ("utf-8", "−$2,400,000", "Łódź")],
)
def test_redirected_output_keeps_a_loss_and_a_name(tmp_path, monkeypatch, encoding, loss, name):
    monkeypatch.setenv("PYTHONIOENCODING", encoding)
    pack = packs.folder(tmp_path, settings="setting,value\nname,Łódź\noverhead_cost,2600000")
    code, output = python("-m", "engine", "solve", pack)
    text = output.decode(encoding)
    assert code == 0 and loss in text and name in text and "?" not in text


def test_signs_are_spelt_plainly_only_where_they_must_be():
    assert writable("−5 € → ∞ … ₹", "cp1252") == r"-5 € -> infinity … \u20b9"
    assert writable("a name that is no Unicode: \udce9", "utf-8").endswith(r"\udce9")


posix = pytest.mark.skipif(os.name != "posix", reason="imitates the console with signals")


def test_a_worker_gets_its_own_process_group(monkeypatch):
    options = {}
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda command, **given: options.update(given))
    worker.Worker()
    assert options["creationflags"] == 0x200


@posix
def test_ctrl_c_that_reaches_a_worker_does_no_harm(capfd):
    child = worker.Worker()
    try:
        os.kill(pid := child.call(os.getpid), signal.SIGINT)
        assert child.call(os.getpid) == pid
    finally:
        child.close()
    assert capfd.readouterr().err == ""


def test_a_worker_whose_answer_nobody_reads_ends_quietly(capfd):
    child = worker.Worker()
    child._process.stdout.close()
    child._process.stdin.write(pickle.dumps(pickle.dumps((os.getpid, False))))
    child._process.stdin.flush()
    code = child._process.wait(120)
    child.close()
    assert (code, capfd.readouterr().err) == (0, "")


@posix
def test_ctrl_c_lets_the_app_end_itself():
    """The real server, started as on Windows, where Ctrl-C goes to both it and the command."""
    start = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless", "true", "--server.port"]
    script = "import sys; from engine.cli.commands import wait_for; sys.exit(wait_for(sys.argv[1:]))"
    port = free_port()
    with subprocess.Popen(
        [sys.executable, "-c", script, *start, str(port)],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
        env=os.environ | {"PYTHONUNBUFFERED": "1"},
    ) as process:
        try:
            assert any(b"URL" in line for line in process.stdout)
            # Streamlit prints its address before it is ready for Ctrl-C, but answers only afterwards.
            with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as server:
                server.request("GET", "/_stcore/health")
                assert server.getresponse().read() == b"ok"
            os.killpg(process.pid, signal.SIGINT)
            output = process.communicate(timeout=120)[0].decode()
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == 0 and "Stopping" in output and "Traceback" not in output, output


def test_ctrl_c_outside_a_search_is_answered_in_json(monkeypatch, capfd):
    def interrupt(options):
        raise KeyboardInterrupt

    monkeypatch.setattr(cli, "load", interrupt)
    monkeypatch.setattr(main.Output, "claim", lambda self: None)
    assert main._run(["check", "mill", "--json"]) == 1
    assert json.loads(capfd.readouterr().out)["problems"][0]["message"] == "stopped by Ctrl-C"


@posix
@pytest.mark.parametrize("shared", ["0", "1"])
def test_the_real_data_folder_is_shown_but_not_to_visitors(tmp_path, monkeypatch, shared):
    (real := tmp_path.resolve() / "Local_Cache_ *x* $a$").mkdir()
    (tmp_path / "AppData").symlink_to(real)
    monkeypatch.setenv("FIBREPLAN_DATA", str(tmp_path / "AppData"))
    monkeypatch.setenv("FIBREPLAN_SHARED", shared)
    app = opened("pages/data.py", section="Files")
    assert not app.exception
    assert [code.value for code in app.code] == ([] if shared == "1" else [str(real)])
