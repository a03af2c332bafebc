"""The engine, with tests that know nothing of modes; and failures that stop nothing."""

from types import SimpleNamespace

import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

import antimode as am
from antimode.base.pvalues import Resampling
from antimode.cli import jobs
from antimode.modes import screening
from antimode.screening.engine import Effort, screen_jobs
from antimode.screening.jobs import Job


def known_pvalue(job, resampling):
    size = resampling.n_resamples
    return SimpleNamespace(pvalue=max(job.values[0], 1 / (size + 1)), n_resamples=size)


def screened(samples, progress=None):
    given = [Job(index, None, sample) for index, sample in enumerate(samples)]
    return screen_jobs(given, known_pvalue, 0.05, Effort(Resampling(19, 0, 2), None, progress))


def test_only_a_pvalue_at_its_bound_gets_more_replicates():
    steps = []
    found = screened([[0], *np.linspace(0.3, 1, 49)[:, None]], lambda *step: steps.append(step))
    assert [outcome.result.n_resamples for outcome in found] == [3000] + [20] * 49
    expected = multipletests([outcome.result.pvalue for outcome in found], method="fdr_bh")[1]
    assert [outcome.qvalue for outcome in found] == pytest.approx(expected)
    assert steps[-1] == (54, 54)


def test_a_failure_is_a_reason_and_no_part_of_the_correction():
    failed, tested = screened([[], [0.4]])
    assert "IndexError('list index out of range')" in failed.error and failed.qvalue is None
    assert (tested.error, tested.qvalue) == (None, 0.4)
    assert [outcome.result for outcome in screened([[], []])] == [None, None]


class Unreadable:
    def __array__(self, *_, **__):
        raise IndexError("broken")


class Incomparable:
    def __ne__(self, other):
        raise RuntimeError("broken")


@pytest.mark.parametrize("columns", [None, ["bad", "good"]])
@pytest.mark.parametrize("bad", [Unreadable(), [Incomparable()] * 272])
def test_a_column_that_cannot_be_read_stops_nothing(bad, columns, faithful):
    good, failed = am.screen({"bad": bad, "good": faithful["waiting"]}, columns=columns, rng=0)
    assert good.analysis.n_modes == 2 and "Error('broken')" in failed.error


@pytest.mark.parametrize(("module", "step"), [(screening, "analyze_job"), (jobs, "numbers_of")])
def test_the_command_goes_on_past_any_failure(module, step, command, monkeypatch):
    real, calls = getattr(module, step), iter(range(99))

    def fail_once(*given):
        return real(*given) if next(calls) else [][0]

    monkeypatch.setattr(module, step, fail_once)
    good, failed = command("modes", "--example", "faithful", "--workers", 1, "--json").results
    assert (good["column"], good["n_modes"]) == ("waiting", 2)
    assert failed["column"] == "eruptions" and "IndexError" in failed["error"]
