"""The chance that a Markov chain makes a long run: the paper's equations 2 to 4.

A state is the last r symbols, written as a number in base m with the newest symbol last.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.compiling import kernel
from ..base.laziness import cached_property
from .laws import RunLaw

# Compiled code cannot see Ctrl-C, so it returns after about this many transitions.
SLICE = 2**22


@dataclass(frozen=True)
class StartedChain:
    """Transitions of order 1 or more, and the law of the first state."""

    transitions: Floats
    order: int
    start: Floats

    @cached_property
    def digits(self) -> Ints:
        """The symbols of each state, oldest first."""
        states, m = self.transitions.shape
        return np.arange(states)[:, None] // m ** np.arange(self.order - 1, -1, -1) % m

    @cached_property
    def streaks(self) -> Ints:
        """For each state and each of its places, the length of the run that ends there."""
        streaks = np.ones_like(self.digits)
        for place in range(1, self.order):
            same = self.digits[:, place] == self.digits[:, place - 1]
            streaks[same, place] += streaks[same, place - 1]
        return streaks

    @cached_property
    def repeats(self) -> Floats:
        """The chance that each state's last symbol comes again."""
        return self.transitions[np.arange(len(self.transitions)), self.digits[:, -1]]

    def longest_run(self, n: int, code: int | None) -> RunLaw:
        watched = np.arange(self.transitions.shape[1]) == code
        watched |= code is None
        pure = (self.streaks[:, -1] == self.order) & watched[self.digits[:, -1]]
        reach = self._reach(n, self.repeats[pure].max())
        return RunLaw(n, partial(self._longest_tails, n, watched), reach)

    def _longest_tails(self, n: int, watched: Bools, length: int) -> tuple[float, float]:
        return self.tails(n, np.where(watched, length, n + 1))

    def tails(self, n: int, lengths: Ints) -> tuple[float, float]:
        """The chance that no symbol has a run of its own length among `n`, and its complement."""
        is_reached = (self.streaks >= lengths[self.digits])[:, :n].any(axis=1)
        at_once, start = float(self.start[is_reached].sum()), np.where(is_reached, 0.0, self.start)
        if n <= self.order:
            return float(start.sum()), at_once
        needed = lengths[self.digits[:, -1]]
        watched = (self.streaks[:, -1] >= np.minimum(needed, self.order)) & (needed <= n)
        allowed = np.maximum(needed[watched] - self.order, 0)
        alive, absorbed = absorb(self.transitions, start, watched, allowed, n - self.order + 1)
        return alive, absorbed + at_once

    def current_run(self, n: int) -> RunLaw:
        """The length of the run in progress at symbol `n`: w T^(N-l) B A^(l-1) in the paper."""
        pure = self.streaks[:, -1] == self.order
        law, history = self.start, [self.start[pure]]
        for _ in range(n - self.order):
            flows = law[:, None] * self.transitions
            previous, law = law, flows.reshape(-1, len(law)).sum(axis=0)
            history.append(law[pure])
            if (np.abs(law - previous) <= 1e-15 * law).all():
                break
        tails = partial(self._current_tails, n, law, history, self.repeats[pure])
        return RunLaw(n, tails, self._reach(n, self.repeats[pure].max()))

    def _current_tails(
        self, n: int, final: Floats, history: list[Floats], repeats: Floats, length: int
    ) -> tuple[float, float]:
        """`history` holds, step by step until it settles, the chance of each one-symbol state."""
        if length <= self.order:
            reached = final[self.streaks[:, min(n, self.order) - 1] >= length].sum()
        else:
            reached = history[min(n - length, len(history) - 1)] @ repeats ** (length - self.order)
        return max(0.0, 1 - float(reached)), float(reached)

    def _reach(self, n: int, stickiest: float) -> int:
        """A length whose chance, at most n * stickiest ** (length - order), underflows."""
        if stickiest >= 1:
            return n
        return self.order + math.ceil((710 + math.log(n)) / -math.log(max(stickiest, 1e-300)))


def absorb(
    transitions: Floats, start: Floats, watched: Bools, allowed: Ints, visits: int
) -> tuple[float, float]:
    """P(no watched state is held for more than its `allowed` visits in a row), and its complement.

    The paper keeps one value per run length. Here their sum slides along in two parts, the
    current block of `allowed` steps and what is left of the last one, so a step costs the same
    for any length and nothing is subtracted. Once the survivors' shape has settled they decay
    geometrically, and the remaining steps are done in closed form.
    """
    states, m = transitions.shape
    held = np.flatnonzero(watched)
    # Per watched state: powers of its chance to repeat, and the two parts of the sliding sum.
    windows = np.zeros((3, len(held), allowed.max(initial=0) + 1))
    windows[0, :, 0], windows[0, :, 1:] = 1, transitions[held, held % m, None]
    np.cumprod(windows[0], axis=1, out=windows[0])
    flows, recent, slots = np.zeros((3, states)), np.zeros(len(held)), np.cumsum(watched) - 1
    flows[0] = start
    alive, absorbed, settled, effort = 1.0, 0.0, 0, max(1, SLICE // transitions.size)
    for first in range(0, visits, effort):
        span, so_far = (first, effort, visits), (alive, absorbed, settled)
        is_over, alive, absorbed, settled = _advance(
            transitions, watched, slots, allowed, windows, recent, flows, span, so_far
        )
        if is_over:
            break
    return alive, absorbed


@kernel
def _advance(
    transitions: Floats,
    watched: Bools,
    slots: Ints,
    allowed: Ints,
    windows: Floats,
    recent: Floats,
    flows: Floats,
    span: tuple[int, int, int],
    so_far: tuple[float, float, int],
) -> tuple[bool, float, float, int]:
    states, m = transitions.shape
    powers, entries, older = windows[0], windows[1], windows[2]
    arriving, mass, shape = flows[0], flows[1], flows[2]
    (first_visit, effort, visits), (alive, absorbed, settled) = span, so_far
    places = first_visit % np.maximum(allowed, 1)
    for visit in range(first_visit, min(visits, first_visit + effort)):
        before, alive, lost = alive, 0.0, 0.0
        settled += 1
        for state in range(states):
            new, slot = arriving[state], slots[state]
            arriving[state] = 0.0
            if abs(new / before - shape[state]) > 1e-13 * shape[state]:
                settled = 0
            shape[state] = new / before
            if not watched[state]:
                mass[state] = new
            elif allowed[slot] == 0:
                lost += new
            else:
                place = places[slot]
                lost += entries[slot, place] * powers[slot, allowed[slot]]
                entries[slot, place] = new
                recent[slot] = recent[slot] * powers[slot, 1] + new
                mass[state] = recent[slot] + older[slot, place + 1] * powers[slot, place + 1]
            alive += mass[state]
        absorbed += lost
        if alive < 1e-305:
            return True, 0.0, absorbed, settled
        if settled > powers.shape[1]:
            decay = (visits - 1 - visit) * math.log1p(-lost / before)
            return True, alive * math.exp(decay), absorbed - alive * math.expm1(decay), settled
        for slot in range(len(recent)):
            places[slot] += 1
            if places[slot] >= allowed[slot]:
                places[slot], recent[slot] = 0, 0.0
                for i in range(allowed[slot] - 1, -1, -1):
                    aged = entries[slot, i] * powers[slot, allowed[slot] - 1 - i]
                    older[slot, i] = older[slot, i + 1] + aged
        for state in range(states):
            if mass[state] > 1e-307:
                first = state * m % states
                for symbol in range(m):
                    if first + symbol != state or not watched[state]:
                        arriving[first + symbol] += mass[state] * transitions[state, symbol]
    return False, alive, absorbed, settled
