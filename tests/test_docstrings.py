"""Every public name has the docstring that SciPy would give it, by numpydoc's checks."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import antimode as am

PUBLIC = {name: getattr(am, name) for name in am.__all__}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]
CLASSES = [name for name, thing in PUBLIC.items() if inspect.isclass(thing)]
METHODS = [
    *(f"ModeAnalysis.{name}" for name in ("label", "split", "analyze_spacing", "plot", "to_frame")),
    *(f"MarkovChain.{name}" for name in ("fit", "longest_run", "run_lengths", "sample")),
    *(f"RunLaw.{name}" for name in ("pmf", "cdf", "sf", "ppf", "isf")),
    "Gap.confidence_interval",
    "Mode.share_interval",
    "Mode.to_dict",
    "SpacingFeatures.locate",
]
# No extended summary or See Also is needed, and a description may open with a quoted option.
WAIVED = {"ES01", "SA01", "PR08"}


def faults(name, *waived):
    found = validate(f"antimode.{name}")["errors"]
    return [error for error in found if error[0] not in {*WAIVED, *waived}]


def sections(thing):
    return NumpyDocString(inspect.cleandoc(thing.__doc__))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_have_parameters_returns_and_examples(name):
    assert faults(name) == []


@pytest.mark.parametrize("name", METHODS)
def test_methods_have_parameters_and_returns(name):
    assert faults(name, "EX01") == []


@pytest.mark.parametrize("name", [n for n in FUNCTIONS if re.search("_test|analyze|modes|scr", n)])
def test_tests_have_references(name):
    assert sections(PUBLIC[name])["References"][0].startswith(".. [1] ")


@pytest.mark.parametrize("name", [name for name in CLASSES if name != "InputTypeError"])
def test_classes_list_their_attributes(name):
    kind = PUBLIC[name]
    assert faults(name, "EX01", "PR01") == [] and sections(kind)["Attributes"]
    documented = {
        attribute
        for base in kind.__mro__
        if base in PUBLIC.values()
        for entry in sections(base)["Attributes"]
        for attribute in entry.name.split(", ")
    }
    if dataclasses.is_dataclass(kind):
        fields = {field.name for field in dataclasses.fields(kind) if field.name[0] != "_"}
        assert fields <= documented <= fields | set(dir(kind))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_reference_gives_each_call_as_it_is_made(name):
    reference = (Path(__file__).parents[1] / "docs" / "reference.md").read_text("utf-8")
    shown = re.search(rf"`{name}\((.*?)\)`", reference)[1].split(", ")
    arguments = inspect.signature(PUBLIC[name]).parameters.values()
    positional = [a.name for a in arguments if a.kind is a.POSITIONAL_OR_KEYWORD]
    options = [a.name for a in arguments if a.kind is a.KEYWORD_ONLY]
    assert shown[: len(positional) + 1] == positional + ["*"] * bool(options)
    assert set(shown[len(positional) + 1 :]) <= {*options, "…"}
