import io
import json
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis import settings

import antimode as am
from antimode.cli.app import main
from antimode.tables.formats import read_table
from antimode.tables.reading import Reading

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture
def shared():
    """The path of a public file that is kept outside the project."""

    def path(name):
        if not (SHARED / name).exists():
            pytest.skip(f"../shared/{name} is not here")
        return SHARED / name

    return path


@pytest.fixture
def public(shared):
    return lambda name, column: pd.read_csv(shared(f"data/{name}.csv"))[column].to_numpy()


@pytest.fixture(scope="session")
def om():
    return am.load_example("meuse")["om"].to_numpy()


@pytest.fixture(scope="session")
def faithful():
    return am.load_example("faithful")


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder."""

    def run(*arguments, stdin=b""):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["antimode", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def read(tmp_path):
    """Read bytes or text as a file, with the settings of the command's flags."""

    def table(content, **settings):
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(str(tmp_path / "file"), Reading(**settings))

    return table


@pytest.fixture
def frame(tmp_path):
    """Read bytes or text with `read_table`, whose notes are ignored."""

    def table(content, **options):
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return am.read_table(tmp_path / "file", **options)

    return table


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def results(self):
        assert self.code == 0, self.err
        document = json.loads(self.out, parse_constant=pytest.fail)
        assert document["format"] == 1
        return document["results"]

    @property
    def error(self):
        assert self.code == 2, self.out
        return self.err.splitlines()[-1]

    @property
    def text(self):
        assert self.code == 0, self.err
        return " ".join(self.out.split())
