"""No text in a picture hides another or is cut off, and none turns to boxes in silence."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

import antimode as am
from antimode.report import lettering
from antimode.report.page import PHONE_WIDTH
from antimode.report.plots import WIDTH, Subject

LONG = "a rather long name of a column, with its unit (mg per litre)"


def crowded(rng, centres, size=150):
    return rng.normal(np.repeat(centres, size), 0.1)


def spikes(rng):
    y = rng.normal(size=3000)
    y[1000:1200:20] += 30
    return y


RESULTS = {
    "close cuts": lambda rng: am.find_modes(crowded(rng, [0, 1, 2, 3, 4, 5, 6, 40]), rng=0),
    "three modes": lambda rng: am.find_modes(crowded(rng, [0, 1, 30]) * 1e3 + 2e6, rng=0),
    "long ticks": lambda rng: am.find_modes(crowded(rng, [0.3, 1]) * 1.1e5, rng=0),
    "log": lambda rng: am.find_modes(10 ** crowded(rng, [-6, -5, 9]), log=True, rng=0),
    "asinh": lambda rng: am.find_modes(np.sinh(crowded(rng, [-9, 0, 12])), scale="asinh", rng=0),
    "circle": lambda rng: am.find_modes(crowded(rng, [0.5, 1.5, 23]), period=24, rng=0),
    "screening": lambda rng: am.screen(
        {f"{LONG} {k}": crowded(rng, [0, k % 2], 30) for k in range(30)}, rng=0
    ),
    "signal": lambda rng: am.analyze_signal(spikes(rng), x=1e5 + np.arange(3000), rng=0),
    "dated": lambda rng: am.analyze_signal(
        pd.Series(spikes(rng), pd.date_range("2020", periods=3000)), rng=0
    ),
    "streaks by date": lambda rng: am.analyze_runs(
        rng.normal(size=200).cumsum(), x=np.datetime64("2025-01-01T00:00") + np.arange(200)
    ),
    "shifts": lambda rng: am.analyze_signal(rng.normal(np.repeat([0, 9, 20, 5, 30], 100)), rng=0),
    "runs": lambda rng: am.analyze_runs(rng.choice(list("ABCDEFG"), 300)),
}


def faults(subject, monkeypatch):
    """Pairs of drawn texts that overlap, and texts that leave the figure."""
    figure, boxes, draw = Figure(), {}, Text.draw
    subject.draw(figure, titled=subject.width == WIDTH)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()

    def noting(text, renderer):
        if text.get_visible() and text.get_text().strip():
            boxes[text] = text.get_window_extent(renderer).padded(-0.5)
        draw(text, renderer)

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", noting)
        canvas.draw()
    assert len(boxes) > 5
    outside = [t for t, box in boxes.items() if min(box.x0, box.y0) < -1]
    outside += [t for t, box in boxes.items() if box.x1 > figure.bbox.x1 + 1]
    return outside + [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])]


@pytest.mark.parametrize("kind", RESULTS)
def test_no_label_overlaps_another(kind, monkeypatch):
    result = RESULTS[kind](np.random.default_rng(0))
    for width in (WIDTH, PHONE_WIDTH):
        assert faults(Subject(result, LONG, width=width), monkeypatch) == [], width


def test_letters_that_no_font_has_are_warned_of(command, faithful, tmp_path, monkeypatch):
    monkeypatch.setattr(lettering, "_family_with", lambda letter: None)
    table = faithful.set_axis(["噴火", "attente é"], axis=1)
    table.to_csv(tmp_path / "t.csv", index=False)
    for output in (("--plot", "out.png"), ("--report", "out.html")):
        done = command("modes", "t.csv", "-c", "噴火", *output)
        assert done.code == 0 and done.err.count("no installed font has the letters of '噴火'") == 1
    assert "font" not in command("modes", "t.csv", "-c", "attente é", "--plot", "out.png").err
    with pytest.warns(UserWarning, match="no installed font"):
        am.screen(table, rng=0).plot(Figure().subplots())


def test_an_installed_font_is_used_for_letters_that_the_usual_one_lacks():
    ax = Figure().subplots()
    ax.set_xlabel("x ⌓")  # in STIX, which comes with matplotlib
    assert lettering.find_fonts(ax) == [] and len(ax.xaxis.label.get_fontfamily()) == 2
