"""JCAMP-DX, .Spe and FCS, written from their specifications or by FlowIO."""

import io
import itertools
import sys

import flowio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import antimode as am
from antimode.tables.formats.jcamp_digits import ordinates

RNG = np.random.default_rng(0)
Y = RNG.integers(-40, 40, 200) + 1000
Y[50:58], Y[70:76], Y[103] = 7, np.arange(6) * 12 - 20, 2200
X, COUNTS = np.linspace(4000, 3602, 200), Y.clip(0)


def squeezed(number, zero, up, down):
    digits = str(abs(number))
    return (zero + (up if number >= 0 else down))[int(digits[0])] + digits[1:]


def sqz(number):
    return squeezed(number, "@", "ABCDEFGHI", "abcdefghi")


def dif(number):
    return squeezed(number, "%", "JKLMNOPQR", "jklmnopqr")


def dup(items):
    counted = ((item, len([*run])) for item, run in itertools.groupby(items))
    return "".join(item + squeezed(n, " ", "STUVWXYZs", "") * (n > 1) for item, n in counted)


def lines_of(y, form, size=10):
    """A line that ends in a difference is checked by the next, and the last by one more."""
    y = [int(value) for value in y]
    if form.startswith("DIF"):
        join = dup if form == "DIFDUP" else "".join
        parts = [(at, y[at : at + size + 1]) for at in range(0, len(y) - 1, size)]
        lines = [f"{at}{sqz(p[0])}{join([dif(d) for d in np.diff(p)])}" for at, p in parts]
        return [*lines, f"{len(y) - 1}{sqz(y[-1])}"]
    write = {
        "AFFN": lambda part: "".join(f" {value}" for value in part),
        "commas": lambda part: "".join(f", {value}" for value in part),
        "exponents": lambda part: "".join(f" {value:.4E}" for value in part),
        "PAC": lambda part: "".join(f"{value:+}" for value in part),
        "SQZ": lambda part: "".join(map(sqz, part)),
        "SQZDUP": lambda part: dup(map(sqz, part)),
    }[form]
    return [f"{at}{write(y[at : at + size])}" for at in range(0, len(y), size)]


FORMS = ["AFFN", "commas", "exponents", "PAC", "SQZ", "SQZDUP", "DIF", "DIFDUP"]


def jcamp(form="DIFDUP", y=Y, title="ethanol", points=None):
    return "\n".join(
        [
            f"##TITLE= {title}",
            "##JCAMP-DX= 4.24 $$ a remark",
            "##XUNITS= 1/CM\n##YUNITS= ABSORBANCE\n##XFACTOR= 1\n##Y_Factor= 0.01",
            f"##FIRSTX= 4000\n##LASTX= 3602\n##NPOINTS= {points or len(y)}",
            "##XYDATA= (X++(Y..Y))",
            *lines_of(y, form),
            "##END=\n",
        ]
    )


def spe(counts=COUNTS, calibration="$ENER_FIT:\n1.500000 0.250000\n", title="soil"):
    data = "".join(f"{count:8}\n" for count in counts)
    about = f"$SPEC_ID:\n{title}\n$DATE_MEA:\n01/31/2024 10:00:00\n$MEAS_TIM:\n300 301\n"
    return f"{about}$DATA:\n0 {len(counts) - 1}\n{data}$ROI:\n1\n100 106\n{calibration}"


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_jcamp(form, frame):
    found = frame(jcamp(form))
    assert found.to_dict("list") == {"1/CM": X.tolist(), "ABSORBANCE": (Y / 100).tolist()}
    assert found.attrs["x"] == "1/CM"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("1AJJG", [1, 2, 3, 7]),
        # The standard's own example, in three of its forms.
        ("1+1+2+3+3+2+1+0-1-2-3", [1, 2, 3, 3, 2, 1, 0, -1, -2, -3]),
        ("1ABCCBA@abc", [1, 2, 3, 3, 2, 1, 0, -1, -2, -3]),
        ("1AJT%jX", [1, 2, 3, 3, 2, 1, 0, -1, -2, -3]),
        ("1E1E2E3", [51, 52, 53]),
        ("1 1E1 2e-1 ?", [10, 0.2, np.nan]),
        ("1 9,34 9,39", [9.34, 9.39]),
        ("1@S2", [0] * 12),
    ],
)
def test_lines_of_jcamp(line, expected):
    np.testing.assert_array_equal(ordinates({1: line}, len(expected)), expected)


@given(
    st.lists(st.sampled_from([0, 5, 55, -3, 1234, 7]), min_size=2, max_size=40),
    st.sampled_from(FORMS),
    st.integers(1, 12),
)
def test_any_values_come_back_from_any_form(y, form, size):
    assert ordinates(dict(enumerate(lines_of(y, form, size))), len(y)).tolist() == y


@pytest.mark.parametrize("flags", [[], ["-c", 2, "--x", 1], ["-c", "y"]])
def test_the_spike_of_a_compressed_spectrum_is_found(flags, command):
    y = np.where(np.arange(200) == 103, 2200, RNG.integers(-40, 40, 200))
    (found,) = command("signal", "-", *flags, "--json", stdin=jcamp(y=y).encode()).results
    assert found["n"] == 200
    assert [p["location"] for p in found["peaks"] if p["adjusted_pvalue"] < 0.05] == [X[103]]


def test_jcamp_points_with_their_own_x(frame):
    head = "##TITLE=a\n##JCAMP-DX=5.01\n##XFACTOR=2\n##NPOINTS=3\n"
    points = frame(head + "##XYPOINTS=(XY..XY)\n1, 5; 2,6.5\n4 7\n##END=")
    assert points.to_dict("list") == {"x": [2, 4, 8], "y": [5, 6.5, 7]}
    peaks = frame(head + "##PEAK TABLE=(XYW..XYW)\n1,5,9 2,6.5,9\n4,7,9\n##END=")
    assert peaks.equals(points)


def test_linked_spectra_are_listed_and_picked(frame):
    both = jcamp(title="before") + jcamp(y=Y[::-1], title="after")
    linked = f"##TITLE=two\n##JCAMP-DX=5\n##DATA TYPE=LINK\n##BLOCKS=2\n{both}##END=\n"
    with pytest.raises(am.InputError, match=r"1 'before' and 2 'after'.*sheet=1"):
        frame(linked)
    assert frame(linked, sheet="after")["ABSORBANCE"].tolist() == (Y[::-1] / 100).tolist()


def test_pages_of_ntuples(frame):
    pages = "".join(
        f"##PAGE= N={n}\n##DATA TABLE= (X++({s}..{s})), XYDATA\n"
        + "\n".join(lines_of(y, "DIF"))
        + "\n"
        for n, s, y in ((1, "R", Y), (2, "I", -Y))
    )
    content = (
        "##TITLE=a\n##JCAMP-DX=5.0\n##NTUPLES= NMR SPECTRUM\n"
        "##VAR_NAME= FREQUENCY, SPECTRUM/REAL, SPECTRUM/IMAG, PAGE NUMBER\n##SYMBOL= X, R, I, N\n"
        "##VAR_DIM= 200, 200, 200, 2\n##UNITS= HZ, COUNTS, COUNTS,\n##FIRST= 4000, 1, 1, 1\n"
        f"##LAST= 3602, 1, 1, 2\n##FACTOR= 2, 1, 3, 1\n{pages}##END NTUPLES= NMR SPECTRUM\n##END=\n"
    )
    assert frame(content, sheet=2).to_dict("list") == {
        "HZ": X.tolist(),
        "COUNTS": (-3 * Y).tolist(),
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (jcamp(points=201), "announces 201 points and holds 200"),
        (jcamp().replace(lines_of(Y, "DIFDUP")[3] + "\n", ""), "line 14 fails its check"),
        (jcamp().replace("##LASTX= 3602\n", ""), "LASTX"),
        (jcamp(points=10**12), "limit of .* points in a JCAMP-DX"),
        (jcamp("SQZ").replace("##END", "200As99999999999\n##END"), "goes past the 200 points"),
        (spe().replace("0 199", "0 99999999999"), "limit of .* channels in a .Spe"),
        (spe().replace("0 199", "0 255"), "announces 256 channels and has 200"),
        (spe(calibration="$MCA_CAL:\n3\n1.0E+000 2.5E-001\n"), "lacks a coefficient"),
    ],
    ids=range(8),
)
def test_a_damaged_or_oversized_spectrum(content, message, frame):
    with pytest.raises(am.InputError, match=message):
        frame(content)


@pytest.mark.parametrize(
    ("calibration", "x", "at_100"),
    [
        ("$ENER_FIT:\n1.500000 0.250000\n", "energy (keV)", 26.5),
        ("$ENER_FIT:\n1 2\n$MCA_CAL:\n3\n1.0E+000 2.5E-001 1.0E-004 MeV\n", "energy (MeV)", 27),
        ("$ENER_FIT:\n0.000000 0.000000\n", "channel", 100),
        ("", "channel", 100),
    ],
)
def test_a_gamma_spectrum_and_its_calibration(calibration, x, at_100, frame):
    found = frame(spe(calibration=calibration).replace("\n", "\r\n"))
    assert found["counts"].tolist() == Y.clip(0).tolist()
    assert (found.attrs["x"], found[x][100]) == (x, pytest.approx(at_100))


def test_a_number_of_channels_in_place_of_the_last(frame):
    assert frame(spe().replace("0 199", "0 200"))["counts"].tolist() == COUNTS.tolist()


def test_a_gamma_spectrum_is_a_series_and_a_histogram(command, frame):
    counts = RNG.poisson(20 + 300 * np.exp(-(((np.arange(200) - 120) / 3) ** 2)))
    (series,) = command("signal", "-", "--json", stdin=spe(counts).encode()).results
    assert max(series["peaks"], key=lambda p: p["snr"])["centre"] == pytest.approx(31.5, abs=0.1)
    assert (
        command("modes", "-", "--json", stdin=spe(counts).encode()).results[0]["n"] == counts.sum()
    )
    table = am.screen_signals(frame(spe(counts)), rng=0).to_table()
    assert table["centre"].tolist() == [pytest.approx(31.5, abs=0.1)]


EVENTS = np.c_[RNG.normal(5e4, 5e3, 400), RNG.normal(np.repeat([100, 900], 200), 50), range(400)]


def fcs():
    flowio.create_fcs(
        stream := io.BytesIO(), EVENTS.ravel(), ["FSC-A", "FL1-A", "Time"], ["", "CD4", ""]
    )
    return stream.getvalue()


def fcs_of_integers(values, **changes):
    """FCS 2.0, big-endian, of one channel behind a four-decade log amplifier."""
    keys = {"BYTEORD": "4,3,2,1", "DATATYPE": "I", "MODE": "L", "NEXTDATA": "0".zfill(8), "PAR": 1}
    keys |= {"TOT": len(values), "P1N": "FL1-H", "P1B": 16, "P1R": 1024, "P1E": "4,0"} | changes
    text = ("/" + "".join(f"${key}/{value}/" for key, value in keys.items())).encode()
    data = np.array(values, ">u2").tobytes()
    ends = 58, 57 + len(text), 58 + len(text), 57 + len(text) + len(data), 0, 0
    return b"FCS2.0    " + "".join(f"{end:8}" for end in ends).encode() + text + data


def test_events_of_fcs(frame, command):
    np.testing.assert_array_equal(frame(fcs()), EVENTS.astype(np.float32))
    done = command("modes", "-", "--json", stdin=fcs())
    assert {row["column"]: row["n_modes"] for row in done.results} == {"FL1-A": 2, "FSC-A": 1}
    assert "no compensation" in done.err
    assert command("modes", "-", "-c", "cd4", "--json", stdin=fcs()).results[0]["column"] == "FL1-A"


def test_a_log_amplifier_is_undone_and_data_sets_stay_apart(frame):
    one = fcs_of_integers([0, 256, 768])
    assert frame(one)["FL1-H"].tolist() == pytest.approx([1, 10, 1000])
    two = fcs_of_integers([0, 256, 768], NEXTDATA=str(len(one)).zfill(8)) + fcs_of_integers([512])
    with pytest.raises(am.InputError, match="2 data sets: 1 '3 events' and 2 '1 event'"):
        frame(two)
    assert frame(two, sheet=2)["FL1-H"].tolist() == pytest.approx([100])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"TOT": 9}, "announces 9 events and holds 3"),
        ({"TOT": 10**12}, "limit of .* bytes of FCS events"),
        ({"BYTEORD": "3,4,1,2"}, "FlowIO cannot read"),
        ({"P1DATATYPE": "F"}, "FlowIO cannot read"),
        ({"MODE": "U"}, "FlowIO cannot read"),
    ],
)
def test_fcs_that_would_be_misread(changes, message, frame):
    with pytest.raises(am.InputError, match=message):
        frame(fcs_of_integers([1, 2, 3], **changes))


def test_fcs_without_its_extra(frame, monkeypatch):
    content = fcs()
    monkeypatch.setitem(sys.modules, "flowio", None)
    with pytest.raises(am.InputError, match="pip install flowio"):
        frame(content)


@pytest.mark.parametrize(
    ("content", "name"),
    [(jcamp().encode(), "JCAMP-DX"), (spe().encode(), r"\.Spe"), (fcs(), "FCS")],
    ids=["jcamp", "spe", "fcs"],
)
def test_a_spectrum_that_is_cut_off_anywhere(content, name, cut_off):
    cut_off(content, name)


@pytest.mark.parametrize(
    "content", [*map(jcamp, ("AFFN", "commas", "DIFDUP")), spe()], ids=range(4)
)
def test_a_spectrum_that_is_saved_again(content, saved_again):
    saved_again(content)
