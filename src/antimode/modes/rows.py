"""The input of a verdict: its values as a tally, and what is known of its rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints, as_numbers
from ..base.errors import InputError
from ..base.options import switch
from ..recording.sample import LEAST_VALUES
from ..recording.tally import Tally
from .dependence import Dependence, normal_scores, subject_codes


@dataclass(frozen=True)
class Rows:
    tally: Tally
    values: Floats | None = None  # in the order of the rows, which a frequency table lacks
    series: bool = False
    subjects: Ints | None = None

    @classmethod
    def of(cls, x: Any, counts: Any, *, series: bool, subjects: Any) -> "Rows":
        series = switch("series", series)
        if counts is not None:
            refuse_counted_rows(series=series, has_subjects=subjects is not None)
            return cls(Tally.of(x, counts))
        numbers = as_numbers(x, "x", minimum=LEAST_VALUES, nan_policy="omit")
        codes = None if subjects is None else subject_codes(subjects, numbers)
        return cls(Tally.of(numbers), numbers.values, series, codes)

    @property
    def n_subjects(self) -> int | None:
        return None if self.subjects is None else int(self.subjects.max()) + 1

    @property
    def are_dependent(self) -> bool:
        return self.series or self.subjects is not None

    def dependence(self, key: int) -> Dependence | None:
        if self.values is None or not self.are_dependent:
            return None
        scores = normal_scores(self.values, np.random.default_rng([key, 0, 1]))
        return Dependence.fit(scores, self.subjects, series=self.series)


def refuse_counted_rows(*, series: bool, has_subjects: bool) -> None:
    if series or has_subjects:
        option = "series" if series else "subjects"
        raise InputError(
            f"{option} needs a row for each observation, and counts merges them; leave one out."
        )
