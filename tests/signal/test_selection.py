"""The main peaks, and the user's limits on rise and distance."""

import numpy as np
import pandas as pd
import pytest
from series import T, g
from signals import significant, verdict

import antimode as am

RNG = np.random.default_rng(0)
E = RNG.normal(size=2000)
PLACES = np.sort(RNG.choice(np.arange(30, 1980, 30), 25, replace=False)).tolist()
TOWERS = PLACES[3:25:9]
SMALL = sum(g(place, 30 + place % 17, 2) for place in PLACES)
TOWERED = E + SMALL + sum(g(c, h, 2) for c, h in zip(TOWERS, (400, 2000, 900), strict=True))
PAIRS = E + g(500, 100, 2) + g(520, 60, 2) + g(1000, 30, 2) + g(1040, 50, 2)
GRADED = E + sum(g(c, h, 2) for c, h in zip(PLACES, (500, 40, 300, 80, 150, 40), strict=False))
MINUTES = pd.date_range("2024-01-01", periods=2000, freq="min")


def analyze(y, **options):
    return verdict(y, 0, alpha=0.002, **options)


def test_a_few_towers_lead_the_sentence_and_the_picture():
    found = analyze(TOWERED)
    assert significant(found.peaks) == PLACES
    assert significant(found.main.peaks) == found.to_dict()["main"]["peaks"] == TOWERS
    assert found.main.main == found.main
    assert found.summary == (
        "More than noise: 3 main peaks, at {}, at {} and at {} (each p ≤ 0.001), and 22 smaller "
        "ones.".format(*TOWERS)
    )
    marks = {line.get_label(): sorted(line.get_xdata()) for line in found.plot().lines}
    assert marks["main peak"] == TOWERS and len(marks["smaller peak"]) == 22


def test_dips_can_tower_and_then_lead():
    found = analyze(g(15, 20, 2) - TOWERED, dips=True)
    assert significant(found.main.dips) == TOWERS and significant(found.main.peaks) == [15]
    assert found.summary.startswith("More than noise: 3 main dips")


@pytest.mark.parametrize("y", [E, E + SMALL, E + g(600, 1000) + g(1400, 10), GRADED])
def test_where_none_tower_over_many_all_are_main(y):
    found = analyze(y)
    assert found.main is found and "main" not in found.summary


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({}, [500, 520, 1000, 1040]),
        ({"min_rise": 55}, [500, 520]),
        ({"min_distance": 20}, [500, 520, 1000, 1040]),
        ({"min_distance": 21}, [500, 1000, 1040]),
        ({"min_distance": 5, "x": T / -10}, [500, 1040]),
        ({"min_distance": "30min", "x": MINUTES}, [500, 1000, 1040]),
        ({"min_distance": pd.Timedelta("1h"), "x": MINUTES, "min_rise": 55}, [500]),
    ],
)
def test_limits_are_in_the_datas_units(options, kept):
    assert significant(analyze(PAIRS, **options).peaks) == kept
    assert significant(analyze(-PAIRS, dips=True, **options).dips) == kept


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_rise": -1}, "min_rise=-1 is out of range"),
        ({"min_rise": "tall"}, "not a number"),
        ({"min_distance": np.nan}, "min_distance=nan is out of range"),
        ({"min_distance": "5min"}, "no times; give a number"),
        ({"min_distance": 5, "x": MINUTES}, "give a duration"),
        ({"min_distance": "soon", "x": MINUTES}, "is unknown"),
    ],
)
def test_a_wrong_limit_names_the_remedy(options, message):
    with pytest.raises(am.InputError, match=message):
        analyze(PAIRS, **options)
