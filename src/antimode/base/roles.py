"""What a file's format knows of its columns. In Python it travels in a DataFrame's `attrs`."""

from collections.abc import Collection, Hashable
from dataclasses import asdict, dataclass, fields
from typing import Any

from .errors import InputError

# Other programs keep things in `attrs` too, so only those with this entry are heeded.
READ_BY = {"read_by": "antimode"}


@dataclass(frozen=True)
class Roles:
    """Each field names columns."""

    x: str | None = None  # a spectrum's axis
    edges: str | None = None  # the upper ones of buckets, whose counts are then running totals
    counts: str | None = None  # of each bucket, or at each x
    groups: tuple[str, ...] = ()  # tell the samples apart
    kinds: tuple[str, ...] = ()  # tell apart what no other grouping may pool, such as two metrics
    aside: tuple[str, ...] = ()  # measure nothing, such as a channel's number
    unordered: tuple[str, ...] = ()  # came from a histogram, so the order of their rows is made up

    def as_attrs(self) -> dict[str, Any]:
        known = {key: own for key, own in asdict(self).items() if own}
        return {
            key: own if isinstance(own, str) else [*own] for key, own in known.items()
        } | READ_BY

    @classmethod
    def of(cls, table: Any) -> "Roles":
        """Of a frame from `read_table`, for the columns that it still has."""
        attrs = getattr(table, "attrs", None)
        if not isinstance(attrs, dict) or attrs.get("read_by") != READ_BY["read_by"]:
            return cls()
        present = getattr(table, "columns", [getattr(table, "name", None)])
        known: dict[str, Any] = {}
        for role in fields(cls):
            if isinstance(own := attrs.get(role.name, ()), str):
                known[role.name] = own if own in present else None
            elif own:
                known[role.name] = tuple(name for name in own if name in present)
        return cls(**known)

    def counted(self, named: Collection[Hashable]) -> str | None:
        """The column whose values `counts` counts, unless the user named others to test."""
        places = self.edges or self.x
        return places if self.counts and {*named} <= {places} else None

    def grouping(self, by: Collection[Hashable]) -> tuple[Any, ...]:
        """The columns to group by, given the user's own; none where those will do."""
        if not by:
            return self.groups
        lacking = [name for name in self.kinds if name not in by]
        return (*lacking, *by) if lacking and not {*self.groups} <= {*by} else ()

    def refuse_unordered(self, name: Hashable) -> None:
        if name in self.unordered:
            raise InputError(
                f"{name!r} comes from a histogram, which keeps no order",
                "test it for modes, or record each value in its turn",
            )
