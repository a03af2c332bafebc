"""Helper processes change no result, and nothing depends on them."""

import os
import pickle
import time

import numpy as np
import pytest
from joblib import cpu_count, parallel_config

import antimode as am
from antimode.screening import helpers
from antimode.screening.backends import run_tasks
from antimode.screening.helpers import CREW

pytestmark = pytest.mark.skipif(cpu_count() < 2, reason="one core gets no helper")
OWNER = os.getpid()


@pytest.fixture(autouse=True)
def no_crew():
    CREW.dismiss_all()
    CREW.idle.clear()
    yield
    CREW.dismiss_all()


@pytest.fixture
def warm(monkeypatch):
    monkeypatch.setattr(helpers, "WORTH_ONE", 0)
    CREW.hire(1, pickle.dumps((os.getpid, ())))
    while CREW.helpers and not CREW.idle:
        time.sleep(0.01)
    (helper,) = CREW.idle
    return helper


# As text, since a helper cannot import this file.
WHOSE = """
import os, time
if owner not in (None, os.getpid()):
    os._exit(1)
time.sleep(0.02)
found = number, os.getpid()
"""


def processes(count, owner=None, load=None):
    """Those that did so many tasks."""
    task = f"(lambda **own: exec({WHOSE!r}, own) or own['found'])(number=number, owner=owner)"
    tasks = [(task, None, {"number": n, "owner": owner, "load": load}) for n in range(count)]
    numbers, pids = zip(*run_tasks(eval, tasks, 2, None), strict=True)
    assert list(numbers) == [*range(count)]
    return set(pids)


def test_a_helper_takes_some_of_the_tasks(warm):
    assert len(processes(30)) == 2


def test_the_task_of_a_helper_that_dies_is_done_here(warm):
    assert processes(30, OWNER) == {OWNER}
    assert not warm.is_alive and warm not in CREW.helpers


@pytest.mark.parametrize("load", [lambda: 0, bytes(10**8)], ids=["unpicklable", "large"])
def test_some_tasks_stay_here(warm, load):
    assert processes(8, load=load) == {OWNER}


def test_a_chosen_back_end_and_a_short_screening_get_none(faithful):
    with parallel_config(backend="threading"):
        processes(40)
    am.screen(faithful, workers=2)
    assert not CREW.helpers


def test_a_program_that_cannot_be_started_stops_nothing(monkeypatch):
    monkeypatch.setattr(helpers.sys, "executable", "missing/python")
    assert processes(40) == {OWNER}


@pytest.mark.parametrize("screen", [am.screen, am.screen_signals, am.screen_runs])
def test_the_result_is_that_of_one_worker(warm, screen, monkeypatch):
    table, answers, ask = np.random.default_rng(0).normal(size=(120, 12)), [], warm.ask
    table[60:, ::3] += 7
    monkeypatch.setattr(warm, "ask", lambda task: answers.append(ask(task)) or answers[-1])
    monkeypatch.setattr(helpers, "MOST_TRAFFIC", np.inf)
    assert screen(table, rng=0, workers=2).to_dict() == screen(table, rng=0, workers=1).to_dict()
    assert answers
