import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch

import antimode as am
from antimode.report.histogram import histogram_of

HOSTILE = "<script>window.ran=1</script> [bold]$\\frac$ \x1b[31m"
SHOWN = HOSTILE.replace("\x1b", "\\x1b")


def marks(ax, label):
    return [line.get_xdata()[0] for line in ax.lines if line.get_label().startswith(label)]


def test_modes_are_shaded_and_cut(faithful):
    found = am.find_modes(faithful["eruptions"], rng=0)
    top, bottom = found.plot().figure.axes
    pyplot.close("all")
    assert [line.get_xdata()[0] for line in top.lines] == [found.gaps[0].location]
    assert "mode 1: 64%" in top.get_legend().get_texts()[1].get_text()
    curve, cut = bottom.lines
    assert cut.get_xdata()[0] == found.gaps[0].location
    assert curve.get_xdata()[curve.get_ydata().argmax()] == pytest.approx(2.98, abs=0.1)
    own = Figure().subplots()
    assert found.plot(own) is own and own.get_xlim() == top.get_xlim()


def bars(result):
    """The histogram's axes, and the height of the bar at any value."""
    ax = result.plot(Figure().subplots())
    steps = [patch.get_data() for patch in ax.patches if isinstance(patch, StepPatch)]
    edges, heights = (
        np.concatenate(parts)
        for parts in zip(*((s.edges[:-1], s.values) for s in steps), strict=True)
    )
    return ax, lambda at: heights[edges.searchsorted(at, "right") - 1]


def test_the_bins_show_the_gap_that_is_marked(command):
    found = am.find_modes(am.load_example("meuse")["cadmium"], rng=0)
    _, height = bars(found)
    assert found.tentative_cut.location == pytest.approx(0.55)
    assert height(0.2) > 5 * height(0.6) < height(0.8)
    done = command("modes", "--example", "meuse", "-c", "cadmium")
    lines = done.out.splitlines()
    axis = next(place for place, line in enumerate(lines) if "─?" in line)
    assert lines[axis - 1][lines[axis].index("?")] in " ▁▂"


def test_a_rare_mode_gets_a_log_axis(faithful):
    x = np.random.default_rng(0).normal(np.repeat([0, 30], [10_000, 40]))
    ax, height = bars(am.find_modes(x, rng=0))
    assert ax.get_yscale() == "log" and ax.get_ylim()[0] < 1 <= height(30)
    assert bars(am.find_modes(faithful["waiting"], rng=0))[0].get_yscale() == "linear"


def test_values_that_lie_apart_are_drawn():
    x = np.r_[np.linspace(0, 1, 300) ** 2, 4, 4.3, 4.6]
    found = am.find_modes(x, rng=0)
    assert "3 values lie apart" in found.summary and bars(found)[0].get_xlim()[1] >= 4.6


def test_the_papers_features_are_for_details(command, tmp_path):
    line = ["modes", "--example", "faithful", "-c", "eruptions", "--plot"]
    assert command(*line, "plain.svg").code == command(*line, "all.svg", "--details").code == 0
    texts = [(tmp_path / name).read_text() for name in ("plain.svg", "all.svg")]
    assert ["peak: candidate gap" in text for text in texts] == [False, True]


def test_the_other_pictures_show_their_finding(faithful):
    def drawn(result, panels=1):
        axes = Figure().subplots(panels, squeeze=False)[:, 0]
        result.plot(axes)
        return axes[-1]

    y = np.random.default_rng(0).normal(size=200)
    y[50] = 25
    found = am.analyze_signal(y, x=np.arange(200) * 10, rng=0)
    assert marks(drawn(found), "significant peak") == [500]
    for name in ("bootstrap", "permutation"):
        test = found.peaks[3].tests[name]
        assert marks(drawn(test), "observed") == [test.statistic]
    assert marks(drawn(am.analyze_runs("HT" * 9 + "HHHHHHH"), 2), "observed") == [7]
    assert (
        2.5
        < marks(drawn(am.track_features(faithful["eruptions"], rng=0)), "persistent peak")[0]
        < 3.5
    )
    screening = am.screen(faithful, rng=0)
    assert marks(drawn(screening), "more than one") == screening["qvalue"].clip(1e-12).tolist()


def test_histograms_follow_the_grid_and_ignore_a_wild_value():
    histogram = histogram_of(am.find_modes([*np.repeat(np.arange(30), 5), 1e9], rng=0), 20)
    assert (histogram.counts.tolist(), histogram.hidden) == ([10] * 15, 1)


@pytest.fixture
def hostile(tmp_path, faithful):
    faithful.rename(columns={"eruptions": HOSTILE}).to_csv(tmp_path / "<b>.csv", index=False)
    return "<b>.csv"


@pytest.mark.parametrize("verb", ["modes", "signal", "runs"])
def test_a_hostile_name_stays_text(command, hostile, tmp_path, verb):
    done = command(verb, hostile, "-c", 1, "--plot", "out.svg")
    assert SHOWN in done.text and "\x1b" not in done.out
    assert "$\\frac$" in (tmp_path / "out.svg").read_text().replace("\\$", "$")


def test_the_notebook_view_escapes_too(faithful):
    for result in (
        am.screen({HOSTILE: faithful["waiting"]}, rng=0),
        am.analyze_runs([HOSTILE, "x"] * 9),
    ):
        html = result._repr_html_()
        assert "&lt;script&gt;" in html and "<script" not in html
