"""Errors as data, told in the reader's own terms; and switches."""

import inspect
import pickle

import numpy as np
import pytest

import antimode as am
from antimode.examples import example_path

WAVE = np.round(10 * np.sin(np.arange(60) ** 1.3))


def refusal(function, *data, **options):
    with pytest.raises(am.InputError) as caught:
        function(*data, **options)
    return caught.value


def test_an_error_holds_its_parts():
    error = refusal(am.find_modes, WAVE, min_share=7)
    assert (error.argument, error.value, error.position) == ("min_share", 7, None)
    assert error.cause == "min_share=7 is out of range"
    assert error.remedy == "give a number from 0 to 1"
    assert str(error) == f"{error.cause}; {error.remedy}."


def test_an_error_holds_its_place_even_in_another_process():
    error = pickle.loads(pickle.dumps(refusal(am.analyze_signal, [*WAVE[:12], None, *WAVE])))
    assert (error.argument, error.position) == ("y", 12)
    assert str(error).endswith('; fill it, or pass nan_policy="omit" to close the hole.')


def test_a_program_may_raise_its_own():
    error = am.InputError("no good")
    assert (str(error), error.args, error.remedy) == ("no good", ("no good",), "")


def table(**columns):
    rows = zip(*columns.values(), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [columns, *rows]).encode()


@pytest.mark.parametrize(
    ("options", "flags", "in_python", "in_command"),
    [
        ({"log": True}, ["--log"], 'use scale="asinh", which', "use --scale asinh, which"),
        ({"cofactor": 2}, ["--cofactor", 2], 'add scale="asinh".', "add --scale asinh."),
        ({"edges": "upper"}, ["--edges", "upper"], "edges needs counts", "--edges needs --counts"),
        ({"alpha": 1e-4}, ["--alpha", 1e-4], "raise n_resamples to", "raise --resamples to"),
        (
            {"scale": "asinh", "log": True},
            ["--scale", "asinh", "--log"],
            "scale='asinh' contradicts log",
            "--scale 'asinh' contradicts --log",
        ),
    ],
)
def test_python_names_arguments_and_the_command_flags(
    options, flags, in_python, in_command, command
):
    told = str(refusal(am.find_modes, WAVE, **options))
    assert in_python in told and "--" not in told
    told = command("modes", "-", *flags, stdin=table(v=WAVE)).error
    assert in_command in told and "=" not in told


def test_a_fault_in_the_axis_names_the_axis(command):
    content = table(t=["2024-01-01"] * 30 + ["2024-01-02"] * 30, v=WAVE)
    told = command("signal", "-", "--x", "t", "-c", "v", "--min-distance", 3, stdin=content).error
    assert "'t' holds times" in told and "'v'" not in told
    content = table(t=2**62 + np.arange(60), v=WAVE)
    told = command("signal", "-", "--x", "t", "-c", "v", stdin=content).error
    assert told.startswith("Error: 't' holds integers above 2**53")


def test_a_users_own_words_are_never_taken_for_an_argument(command):
    content = table(**{"x at position 3;": [1] * 20, "y": WAVE[:20]})
    assert "'x at position 3;' is constant" in command("modes", "-", "-c", 1, stdin=content).error


def test_a_screening_and_its_report_name_flags(command, tmp_path):
    skewed = np.exp(np.random.default_rng(0).normal(np.repeat([0, 5], 30)))
    content = table(signed=WAVE, skewed=skewed)
    assert "use --scale asinh" in command("modes", "-", "--log", stdin=content).text
    command("modes", "-", "--log", "--report", "out.html", stdin=content)
    assert "use --scale asinh" in (tmp_path / "out.html").read_text()
    assert 'use scale="asinh",' in am.screen({"a": skewed, "b": WAVE}, log=True, rng=0)[1].error


def test_a_note_is_stored_for_both_and_shown_in_the_readers_terms(command):
    walk = np.random.default_rng(0).normal(size=5000).cumsum()
    found = am.find_modes(walk, rng=0)
    assert "Use series=True (--series) if" in found.notes[0] == found.to_dict()["notes"][0]
    assert type(found.notes[0]) is str
    assert "Use series=True if" in str(found) and "--series" not in found._repr_html_()
    assert "Use --series if" in command("modes", "-", stdin=table(v=walk)).text


def test_a_given_noise_is_named_in_the_readers_terms(command):
    found = am.analyze_signal(WAVE, noise="white", rng=0)
    assert found.noise.endswith(", as noise='white' says") and "--noise" not in found._repr_html_()
    shown = command("signal", "-", "--noise", "white", stdin=table(v=WAVE)).text
    assert ", as --noise 'white' says" in shown


SWITCHES = [
    (name, argument.name)
    for name in am.__all__
    if inspect.isfunction(getattr(am, name))
    for argument in inspect.signature(getattr(am, name)).parameters.values()
    if isinstance(argument.default, bool)
]


@pytest.mark.parametrize(("name", "switch"), SWITCHES)
def test_every_switch_is_checked_alike(name, switch):
    function = getattr(am, name)
    data = [{"a": WAVE}] if "screen" in name else [WAVE] * (1 + (name == "wald_wolfowitz_test"))
    data = [example_path("faithful")] if name == "read_table" else data
    seed = {"rng": 0} if "rng" in inspect.signature(function).parameters else {}
    for wrong in ("no", 2, [False], WAVE, np.array([False])):
        error = refusal(function, *data, **{switch: wrong})
        assert isinstance(error, TypeError) and error.argument == switch
    plain = function(*data, **seed).to_dict()
    for no in (0, np.False_, None):
        assert function(*data, **seed, **{switch: no}).to_dict() == plain


@pytest.mark.parametrize("words", [[], ["modes"], ["signal"], ["runs"]])
def test_help_shows_no_value_for_a_switch(words, command):
    shown = command(*words, "--help").text
    assert "--help" in shown and "bool" not in shown.lower()
