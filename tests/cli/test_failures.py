"""Outputs and streams that fail end in one line, and leave nothing behind."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's devices")
FAITHFUL = "modes", "--example", "faithful", "-c", "waiting", "--no-spacing"
OUTPUTS = [
    *(("--labels", f"out.{ending}") for ending in ("csv", "xlsx", "parquet", "jsonl")),
    ("--plot", "out.png"),
    ("--report", "out.html"),
]


def python(code, *arguments, cwd, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    program = [sys.executable, "-c", f"{code}\nfrom antimode.cli.app import main\nmain()"]
    return subprocess.run([*program, *arguments], cwd=cwd, text=True, **options)


@pytest.mark.parametrize(("flag", "name"), [*OUTPUTS[::2], ("--table", "out.csv")])
def test_a_write_protected_file_is_refused(flag, name, command, tmp_path):
    (tmp_path / name).write_text("mine")
    (tmp_path / name).chmod(0o444)
    assert "write-protected" in command(*FAITHFUL, flag, name).error
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize("name", ["x" * 300 + ".csv", "x" * 300 + "/out.csv", "loop.csv"])
def test_an_impossible_name(name, command, tmp_path):
    (tmp_path / "loop.csv").symlink_to("loop.csv")
    assert "cannot write" in command(*FAITHFUL, "--labels", name).error


@pytest.mark.parametrize("mode", [0o000, 0o555])
def test_a_closed_folder(mode, tmp_path):
    """Nothing is closed to root, so root gives its rights up once the modules are loaded."""
    (tmp_path / "closed").mkdir(mode)
    tmp_path.chmod(0o755)
    code = (
        "import os, antimode.cli.app as cli\n"
        f"cli.app({[*FAITHFUL]}, standalone_mode=False)\n"
        "os.getuid() or os.setuid(65534)"
    )
    done = python(code, *FAITHFUL, "--labels", "closed/out.csv", cwd=tmp_path)
    (tmp_path / "closed").chmod(0o755)
    assert done.returncode == 2 and "closed/out.csv" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(("flag", "name"), OUTPUTS)
def test_a_write_that_runs_out_of_room(flag, name, tmp_path):
    code = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    (tmp_path / name).write_text("mine")
    done = python(code, *FAITHFUL, flag, name, cwd=tmp_path)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert f"cannot write {name}: File too large; make room." in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "mine"}


@pytest.mark.parametrize("flags", [(), ("--json",), ("--table", "-")])
def test_an_answer_to_a_full_device(flags, tmp_path):
    with open("/dev/full", "w") as full:
        done = python("", *FAITHFUL, *flags, cwd=tmp_path, stdout=full)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].startswith("Error: cannot write the answer: No space")


def test_closed_standard_input(tmp_path):
    done = python(
        "", "modes", "-", "--labels", "o.csv", cwd=tmp_path, preexec_fn=lambda: os.close(0)
    )
    assert (done.returncode, done.stderr) == (
        2,
        "Error: standard input is closed; give a file's name.\n",
    )


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGINT])
def test_a_terminated_write_leaves_no_draft(ending, tmp_path):
    code = (
        "import os, signal, time, antimode.tables.writing.grids as grids\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "grids.print_delimited = lambda *_, **__: "
        f"(os.kill(os.getpid(), {ending:d}), time.sleep(9))"
    )
    done = python(code, *FAITHFUL, "--labels", "out.csv", cwd=tmp_path)
    assert done.returncode in (-ending, 128 + ending) and not [*tmp_path.iterdir()]
