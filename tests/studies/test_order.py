"""Small seeded versions of the studies of shifts and of sequences."""

import pytest
import sequences
import shifts
from study import least, most


@pytest.mark.parametrize("name", shifts.steady(500))
def test_false_shifts(name):
    assert shifts.false_rate(name, shifts.steady(500)[name], 40, jobs=1) <= most(0.05, 40)


@pytest.mark.parametrize("name", ["the last 10 raised by 20", "1.5 deviations"])
def test_a_shift_is_found_and_covered(name):
    exact, covered, corner = shifts.power(name, 60, jobs=1)
    assert min(exact, covered) >= least(0.93, 60) and corner <= most(0.02, 60)


@pytest.mark.parametrize("name", sequences.RANDOM)
def test_false_verdicts_and_streaks(name):
    assert max(sequences.false_rates(name, 100, 300, jobs=1)) <= most(0.05, 300)


@pytest.mark.parametrize("name", sequences.PLANTED)
def test_what_was_planted_is_named(name):
    assert sequences.found_rate(name, 100, jobs=1) >= least(0.92, 100)
