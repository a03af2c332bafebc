"""A program written against a release keeps working: additions pass, and nothing else does."""

import copy
import json
import re
from pathlib import Path

import pytest
import surface

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))
}

# A better method may correct a verdict, so these keep their type but not their value. The
# tests of each verdict pin what they mean.
JUDGED = re.compile(
    r"(summary|error|/notes/.*|adjusted_pvalue|/noise|n_surrogates|n_effective|qvalue)$"
    r"|^/results/\w+/(statistic|pvalue|n_resamples|candidate_gap/.*|gaps/\w+/pvalue|piles/.*)$"
    r"|^/results/\w+/(best_cut|main/gaps/\w+)/pvalue$"
    r"|^/results/\w+/(peaks|dips)/\w+/(rise|width|snr)$"  # these rest on the baseline and noise
)
# A mode's densest point and a gap's ends move a little with the way that ties are spread.
ESTIMATED = re.compile(r"/(modes/\w+/location|gaps/\w+/(low|high))$")
# A corrected wrong result is no break.
CORRECTED = {
    # A bar of 5 % of the range, or of the points, hid real peaks and stuck stretches.
    "/analyze_signal/arguments/min_height/default",
    "/analyze_signal/arguments/min_fraction/default",
    "/signal --min-height/default",
    "/signal --min-fraction/default",
    # Of several columns, all but the last were silently dropped.
    *(f"/{verb} {flag}/repeats" for verb in ("signal", "runs") for flag in ("-c", "--column")),
}
# Its constructor needs private objects, so no program could call it. Its attributes stay pinned.
NEVER_OPEN = "/ModeAnalysis/arguments"


def breaks(old, new, path=""):
    """What `new` has lost or changed of `old`."""
    if path == NEVER_OPEN:
        return []
    if not isinstance(old, dict):
        return [] if old == new or path in CORRECTED else [f"{path}: {old} became {new}"]
    if not isinstance(new, dict):
        return [f"{path} is no longer called"]
    found = [f"{path}/{key} is gone" for key in old if key not in new]
    found += [
        f"{path}/{key} is new and required"
        for key, added in new.items()
        if key not in old and isinstance(added, dict) and added.get("default") == "required"
    ]
    for key in old.keys() & new.keys():
        if key == "bases":
            found += [f"{path} is no {base}" for base in old[key] if base not in new[key]]
        else:
            found += breaks(old[key], new[key], f"{path}/{key}")
    return found


@pytest.mark.parametrize("release", RELEASES)
def test_names_arguments_and_fields(release):
    assert breaks(RELEASES[release]["library"], surface.library()) == []


@pytest.mark.parametrize("release", RELEASES)
def test_flags(release):
    assert breaks(RELEASES[release]["flags"], surface.flags()) == []


@pytest.mark.parametrize(
    ("release", "line"), [(name, line) for name in RELEASES for line in RELEASES[name]["json"]]
)
def test_json_format_1(release, line, command):
    now = surface.leaves({"format": 1, "results": command(*line.split(), "--json").results})
    for path, value in RELEASES[release]["json"][line].items():
        if value == []:
            assert path in now or f"{path}/first" in now
        elif path.endswith("/favoured/first"):  # a guess about the recording, which may now be none
            assert path in now or now[path.removesuffix("/first")] == []
        elif ESTIMATED.search(path):
            assert now[path] == pytest.approx(value, rel=0.05), path
        elif JUDGED.search(path):
            assert type(now[path]) is type(value), path
        else:
            assert now[path] == (pytest.approx(value) if isinstance(value, float) else value), path


@pytest.mark.parametrize(
    ("change", "is_break"),
    [
        (lambda now: now.pop("screen"), True),
        (lambda now: now["Gap"]["members"].pop("low"), True),
        (lambda now: now["InputError"]["bases"].remove("ValueError"), True),
        (lambda now: now["find_modes"]["arguments"]["alpha"].update(default="0.01"), True),
        (lambda now: now["Pile"]["arguments"]["count"].update(position=2), True),
        (lambda now: now["Gap"]["arguments"].update(depth={"default": "required"}), True),
        (lambda now: now["Gap"]["arguments"].update(depth={"default": "None"}), False),
        (lambda now: now.update(find_more={}), False),
    ],
)
def test_the_check_tells_a_break_from_an_addition(change, is_break):
    released = RELEASES["ff27459"]["library"]
    now = copy.deepcopy(released)
    change(now)
    assert bool(breaks(released, now)) == is_break
