"""The shifts of level that `analyze_signal` finds, beside ruptures' PELT.

Usage: shifts.py [SAMPLES] [level] [others] [power] [real]
"""

import json
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from series import NO_PEAK, PLANTED, Case, Draw, g, noise, white
from shapes import Floats
from signals import REAL, match, significant, verdict
from study import print_table, repeat

import antimode as am

N = 500
T = np.arange(N)
PEER_SAMPLES = 20


def autoregression(mean: Any = 0, n: int = N) -> Draw:
    """With a correlation of 0.8 and a deviation of 1."""
    return lambda rng: mean + lfilter([0.6], [1, -0.8], rng.normal(size=n + 50))[50:]


def stairs(*steps: tuple[int, float], n: int = N) -> Floats:
    return np.sum([jump * (np.arange(n) >= place) for place, jump in steps], axis=0)


def steady(n: int) -> dict[str, Case]:
    t = np.arange(n)
    return {
        "white": Case(noise("white", n=n)),
        "AR(1), 0.8": Case(autoregression(n=n)),
        "Student 3": Case(noise("Student 3", n=n)),
        "Poisson, mean 2": Case(noise("counts", n=n)),
        "on a slope": Case(white(10 * t / n)),
        "on 10 cycles": Case(white(3 * np.sin(20 * np.pi * t / n))),
        "on 2 cycles": Case(white(3 * np.sin(4 * np.pi * t / n))),
        "on a square wave": Case(white(5.0 * (t * 16 // n % 2))),
        "a random walk": Case(noise("random walk", n=n)),
    }


PEAKS = {name: case for name, case in PLANTED.items() if "step" not in name}
FIVE = ((80, 3), (170, -5), (260, 4), (330, 3), (420, -4))
SHIFTED: dict[str, Case] = {
    "the last 10 raised by 20": Case(white(stairs((490, 20))), (490,)),
    "1.5 deviations": Case(white(stairs((250, 1.5))), (250,)),
    "1 deviation": Case(white(stairs((250, 1))), (250,), 20),
    "2 deviations in 100 points": Case(white(stairs((30, -2), n=100)), (30,), 4),
    "1 deviation in 20,000 points": Case(white(stairs((7013, 1), n=20_000)), (7013,), 20),
    "the last 10 of 20,000 raised by 20": Case(white(stairs((19_990, 20), n=20_000)), (19_990,)),
    "five of 3 to 5 deviations": Case(white(stairs(*FIVE)), tuple(at for at, _ in FIVE)),
    "a plateau of 150": Case(white(stairs((200, 4), (350, -4))), (200, 350)),
    "an outage of 20": Case(white(stairs((300, -8), (320, 8))), (300, 320)),
    "over 4 points": Case(white(20 * np.clip((T - 248) / 4, 0, 1)), (250,)),
    "3 deviations on a slope": Case(white(T / 50 + stairs((250, 3))), (250,)),
    "3 deviations on a cycle": Case(white(5 * np.sin(T * np.pi / 12) + stairs((250, 3))), (250,)),
    "6 deviations on a decay": Case(white(30 * np.exp(-T / 150) + stairs((250, 6))), (250,)),
    "3 deviations beside a peak": Case(white(g(150, 15, n=N) + stairs((250, 3))), (250,)),
    "4 deviations of AR(1), 0.8": Case(autoregression(stairs((250, 4))), (250,)),
    "3 in Student 3 noise": Case(noise("Student 3", stairs((250, 3)), N), (250,)),
    "counts from 2 to 5": Case(lambda rng: rng.poisson(2 + stairs((250, 3))), (250,)),
    "lognormal, tripled": Case(lambda rng: rng.lognormal(stairs((250, 1.1)), 0.5), (250,)),
    "10 strides of a random walk": Case(noise("random walk", stairs((250, 10)), N), (250,)),
}


def pelt(y: Floats) -> list[int]:
    """Changes of mean under the BIC's penalty, in the standardised series.

    With the noise's size read from the steps instead, it gets only 3 of the public series right.
    """
    import ruptures

    search = ruptures.KernelCPD("linear", min_size=2).fit(y / y.std())  # its PELT in C
    return search.predict(pen=2 * np.log(len(y)))[:-1]


def is_exact(found: Sequence[int], case: Case) -> bool:
    return match(found, case.places, case.slack) == (len(case.places), 0)


def false_rate(name: str, case: Case, samples: int, jobs: int = -1) -> float:
    def trial(rng: np.random.Generator) -> bool:
        return bool(verdict(case.draw(rng), rng, **case.options).shifts)

    return float(repeat(trial, f"shifts: {name}", samples, jobs))


def power(name: str, samples: int, jobs: int = -1) -> list[float]:
    """The shares with exactly these shifts, with the first in its interval, and with a corner."""
    case = SHIFTED[name]

    def trial(rng: np.random.Generator) -> list[bool]:
        found = verdict(case.draw(rng), rng)
        return [
            is_exact([shift.index for shift in found.shifts], case),
            any(shift.low <= case.places[0] <= shift.high for shift in found.shifts),
            match(significant(found.peaks), case.places, case.slack)[0] > 0,
        ]

    return repeat(trial, f"shifts: {name}", samples, jobs).tolist()


def peer_rate(name: str, case: Case) -> float:
    """The share of series in which PELT finds exactly the case's shifts."""
    return float(repeat(lambda rng: is_exact(pelt(case.draw(rng)), case), name, PEER_SAMPLES))


def is_right(found: Sequence[int], label: dict[str, Any]) -> bool:
    hits = match(found, label["places"], label["slack"])[0]
    return hits >= label["least"] and len(found) <= label["most"]


def real_series() -> Iterator[list[str]]:
    for name, label in json.loads((REAL / "shifts/labels.json").read_text()).items():
        y = pd.read_csv(REAL / f"shifts/{name}.csv")["y"].to_numpy(dtype=float)
        row = [name, str(len(label["places"]))]
        for found in ([shift.index for shift in am.analyze_signal(y, rng=0).shifts], pelt(y)):
            hits, more = match(found, label["places"], label["slack"])
            row += [f"{hits} + {more}", "right" if is_right(found, label) else "wrong"]
        yield row


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    parts = sys.argv[2:] or ["level", "others", "power", "real"]
    if "level" in parts:
        lengths = (100, N, 2000)
        print_table(
            ["no shift here", *(f"{n:,} points" for n in lengths), f"PELT, {N}"],
            (
                [
                    name,
                    *(false_rate(f"{name} {n}", steady(n)[name], samples) for n in lengths),
                    f"{1 - peer_rate(name, case):.2f}",
                ]
                for name, case in steady(N).items()
            ),
        )
    if "others" in parts:
        others = {n: c for n, c in (NO_PEAK).items() if not ("step" in n or "shift" in n)}
        others["a smooth step"] = NO_PEAK["a smooth step"]
        for title, cases, count in (
            ("noise", others, samples // 2),
            ("peaks", PEAKS, samples // 5),
        ):
            rows = ([name, false_rate(name, case, count)] for name, case in cases.items())
            print_table([title, "any shift"], rows)
    if "power" in parts:
        print_table(
            ["shift", "exact", "covered", "a corner as a peak", "PELT exact"],
            ([n, *power(n, samples), f"{peer_rate(n, c):.2f}"] for n, c in SHIFTED.items()),
        )
    if "real" in parts and REAL.exists():
        print_table(["series", "labelled", "antimode", "", "PELT", ""], real_series())
