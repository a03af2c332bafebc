"""What all results share: printing, `to_dict`, and for analyses, pictures."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, cast

import numpy as np

from .display import presenter
from .messages import PYTHON, Phrase, Terms, worded
from .wording import for_stdout, number, pvalue_phrase

if TYPE_CHECKING:
    import pandas as pd

Value = TypeVar("Value")
JSON_FORMAT = 1  # that the command writes, and that saved cuts are read from


def bulky(**default: Any) -> Any:
    """A field that is left out of `repr`, `==` and `to_dict`."""
    return field(repr=False, compare=False, **default)


class Forwarded(Generic[Value]):
    """A read-only attribute whose value lies at a dotted path from its owner."""

    def __init__(self, path: str) -> None:
        self._get = attrgetter(path)

    def __get__(self, owner: Any, kind: Any = None) -> Value:
        return cast(Value, self) if owner is None else self._get(owner)


def notes_in(result: Analysis, terms: Terms) -> list[str]:
    return [worded(note, terms) for note in result._notes]


def plain(value: Any) -> Any:
    """`value` in the types of strict JSON."""
    if isinstance(value, Result):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.datetime64 | np.timedelta64):
        return str(value)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int | str):
        return value
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


@dataclass(frozen=True)
class Result:
    # What `to_dict` reports first, before any other fields.
    derived: ClassVar[tuple[str, ...]] = ()

    def to_dict(self) -> dict[str, Any]:
        """Give the result in plain types.

        Returns
        -------
        dict
            Lists, numbers and text, ready for `json.dumps`.
        """
        names = dict.fromkeys([*self.derived, *(item.name for item in fields(self) if item.repr)])
        return {name: plain(getattr(self, name)) for name in names}


@dataclass(frozen=True)
class HypothesisTest(Result):
    """A statistic and its p-value."""

    statistic: float
    pvalue: float

    title: ClassVar[str]
    statistic_name: ClassVar[str]

    @property
    def _evidence(self) -> str:
        return pvalue_phrase(self.pvalue, getattr(self, "n_resamples", None))

    def __str__(self) -> str:
        text = f"{self.title}: {self.statistic_name} = {number(self.statistic)}, {self._evidence}"
        note = getattr(self, "note", None)
        return for_stdout(f"{text}. {note}" if note else text)


class Drawable:
    def plot(self, ax: Any = None) -> Any:
        """Draw the result.

        Parameters
        ----------
        ax : Axes or list of Axes, optional
            One takes the main panel, and a list takes one panel each. By default a new figure is
            made, which `.figure.savefig(path)` saves.

        Returns
        -------
        matplotlib.axes.Axes
            The main panel.
        """
        return presenter("plot")(self, ax)


@dataclass(frozen=True)
class Analysis(Result, Drawable):
    """A result that answers a question: a sentence, a table and a picture."""

    derived: ClassVar[tuple[str, ...]] = ("summary",)

    @property
    def summary(self) -> str:
        """The answer in a sentence or two."""
        raise NotImplementedError

    @property
    def _notes(self) -> list[Phrase]:
        """The notes before they are worded. A result whose notes name a setting gives its own."""
        return getattr(self, "notes", [])

    def records(self) -> list[dict[str, Any]]:
        """The rows of `to_frame`, as dictionaries."""
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        """Give the result as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each mode, feature, test or screened column.
        """
        import pandas as pd

        return pd.DataFrame(self.records())

    def __str__(self) -> str:
        return for_stdout(" ".join([self.summary, *notes_in(self, PYTHON)]))

    def _repr_html_(self) -> str:
        return presenter("html")(self)


class Ranking(Analysis, Generic[Value]):
    """An analysis that iterates as its `rows` do."""

    rows: tuple[Value, ...]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Value]:
        return iter(self.rows)

    def __getitem__(self, key: Any) -> Any:
        """A row by its number; anything else indexes `to_frame()`."""
        return self.rows[key] if isinstance(key, int | slice) else self.to_frame()[key]
