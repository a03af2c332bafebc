"""`Recording`: what was inferred about the rounding, as the user is told."""

from dataclasses import dataclass

from ..base.results import Result
from ..base.wording import counted, extent, for_stdout, listed, number
from .rounding.piles import Pile


@dataclass(frozen=True, kw_only=True)
class Recording(Result):
    """How the values seem to have been written down. Lengths are in their own units.

    Attributes
    ----------
    n, n_effective : int
        The number of values, and their effective sample size.
    resolution : float
        The step of their grid, or 0 for none.
    is_given : bool
        Whether the resolution is the user's.
    favoured : tuple of float
        Coarser steps that hold extra copies, as ages do at multiples of 5.
    comb : float
        The period of any other pattern in the counts, or 0.
    moved : float
        About how far values were allowed to leave their cells.
    piles : tuple of Pile
        Single values with far more copies than their neighbours.
    hides_modes : bool
        There is no evidence of more than one mode, though there would be if the values were taken
        as they stand.
    weight_effect : float
        The design effect of unequal weights, by which they lower `n_effective`.
    summary : str
        All this in a sentence.
    """

    n: int
    n_effective: int
    resolution: float
    is_given: bool = False  # whether the resolution is the user's
    favoured: tuple[float, ...] = ()
    comb: float = 0.0
    moved: float = 0.0
    piles: tuple[Pile, ...] = ()
    hides_modes: bool = False
    weight_effect: float = 1.0

    derived = ("summary",)

    @property
    def is_discounted(self) -> bool:
        """Whether the values count for less because they repeat."""
        unpiled = min(self.n - sum(pile.count for pile in self.piles), 1e9)
        return self.n_effective * self.weight_effect < 0.8 * unpiled

    @property
    def is_guessed(self) -> bool:
        """Whether anything was assumed beyond the grid and the piles."""
        return bool(self.favoured or self.comb or self.moved or self.is_discounted)

    @property
    def summary(self) -> str:
        grid = (
            f"are in steps of {number(self.resolution)}" if self.resolution else "have no even step"
        )
        clauses = [f"The values {grid}" + ", as given" * self.is_given]
        if self.favoured:
            clauses.append(
                f"steps of {listed([number(step) for step in self.favoured])} are favoured"
            )
        if self.comb:
            cause = "as when rounded values are converted and rounded again"
            clauses.append(f"the counts rise and fall every {extent(self.comb)}, {cause}")
        if self.moved:
            clauses.append(f"some may be off by a further {extent(self.moved)}")
        if self.piles:
            places = listed([number(pile.value) for pile in self.piles], 4)
            clauses.append(f"they pile up at {places}")
        if self.is_discounted or self.weight_effect > 1:
            clauses.append(f"they are worth {counted(self.n_effective, 'independent value')}")
        return "; ".join(clauses) + "."

    @property
    def notes(self) -> list[str]:
        """The guesses that bear on a verdict."""
        notes = []
        if self.favoured:
            steps = listed([number(step) for step in self.favoured])
            notes.append(f"Values in steps of {steps} are favoured; this is treated as rounding.")
        if self.is_discounted:
            effect = f"the test counts them as {self.n_effective:,}"
            notes.append(f"Values repeat more than independent draws would, so {effect}.")
        if self.hides_modes:
            notes.append(
                "The answer rests on taking the spikes and holes at single values for marks of "
                "the recording. If they are real, there are several modes: give a resolution of "
                f"{number(self.resolution)} to see them."
            )
        return notes

    def __str__(self) -> str:
        return for_stdout(self.summary)
