"""Random walks over a pool of steps, shared by all the features of a signal."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats
from ..base.compiling import kernel, vector_kernel
from ..base.pvalues import Resampling
from ..base.streams import STEP, random_bits, split, stream_start
from ..base.threads import chunks, run_all

# Walks of more steps than this are assembled from simulated blocks of steps.
LONG = 1024
MOST_BLOCKS = 2048  # of the largest size in one walk
BLOCK = 64  # pieces per block
BLOCKS = 2**15  # least number of blocks in a table
# Four draws from one 64-bit word stay uniform to 1 part in 4,096 for pools up to this size.
SMALL_POOL = 2**13


@dataclass(frozen=True)
class Walks:
    """Where each walk stands, and its highest and lowest point. The start, 0, counts."""

    state: Floats

    def peak_heights(self) -> Floats:
        return self.state[1] - np.minimum(self.state[0], 0)

    def ranges(self) -> Floats:
        return self.state[1] - self.state[2]


def walk(
    pool: Floats, lengths: Iterable[int], resampling: Resampling, *, lows: bool
) -> Iterator[tuple[int, Walks]]:
    """Walk on to each of `lengths` steps in turn. Lowest points are kept only with `lows`."""
    walker = _Walker(pool, resampling, lows)
    state = np.zeros((3, -(-resampling.n_resamples // 4) * 4))
    done = 0
    for length in sorted(set(lengths)):
        walker.advance(state, done, length)
        done = length
        yield length, Walks(state[:, : resampling.n_resamples])


@dataclass
class _Walker:
    pool: Floats
    resampling: Resampling
    lows: bool
    tables: list[Floats] = field(default_factory=list)

    def advance(self, state: Floats, done: int, length: int) -> None:
        if length <= LONG:
            self._take(state, 0, done, length - done, self.resampling.key)
            return
        # A walk takes blocks of the largest size, then smaller ones for the rest.
        depth = 1
        while length > MOST_BLOCKS * BLOCK**depth:
            depth += 1
        for level in range(depth, -1, -1):
            pieces = (length - done) // BLOCK**level
            if pieces:
                self._take(state, level, done, pieces, self.resampling.key)
                done += pieces * BLOCK**level

    def _take(self, state: Floats, level: int, done: int, pieces: int, key: int) -> None:
        table = self._table(level) if level else self.pool

        def run(part: slice) -> None:
            if level:
                _add_blocks(state, part.start, part.stop, table, key, done, pieces)
            else:
                _add_steps(state, part.start, part.stop, table, key, done, pieces, self.lows)

        walks = state.shape[1]
        size = 4 * max(1, min(walks // 16, 2**20 // pieces))
        cost = walks * pieces * (2 if level else 0.7)
        run_all(run, chunks(walks, walks if cost < 1e6 else size), self.resampling.workers, cost)

    def _table(self, level: int) -> Floats:
        """Rows of (sum, highest, lowest), each of BLOCK ** level steps."""
        if len(self.tables) < level:
            # Enough blocks that each step of the pool is in about 16 of them.
            count = max(BLOCKS, len(self.pool) * 16 // BLOCK**level // 4 * 4)
            state = np.zeros((3, count))
            self._take(state, level - 1, 0, BLOCK, self.resampling.key ^ level)
            # A table's own error in mean and spread would add up along a walk, so remove it.
            mean, spread = BLOCK**level * self.pool.mean(), BLOCK ** (level / 2) * self.pool.std()
            sums = state[0] - state[0].mean()
            if sums.std() > 1e-9 * abs(mean):
                sums *= spread / sums.std()
            state[0] = mean + sums
            state[1], state[2] = np.maximum(state[1], state[0]), np.minimum(state[2], state[0])
            self.tables.append(np.ascontiguousarray(state.T))
        return self.tables[level - 1]


@kernel
def _four_picks(counter: np.uint64, size: np.uint64) -> tuple[np.uint64, ...]:
    """Four draws from range(size), using this counter and the next."""
    a, bits = split(random_bits(counter), size)
    b, bits = split(bits, size)
    if size > SMALL_POOL:
        bits = random_bits(counter + STEP)
    c, bits = split(bits, size)
    return a, b, c, split(bits, size)[0]


@vector_kernel
def _add_steps(
    state: Floats, first: int, stop: int, pool: Floats, key: int, done: int, steps: int, lows: bool
) -> None:
    """Listing 2, steps 3a and 3b. Four walks go side by side, which hides each sum's latency."""
    size = np.uint64(len(pool))
    at, high, low = state[0], state[1], state[2]
    for i in range(first, stop, 4):
        counter = stream_start(key, i) + np.uint64(2 * done) * STEP
        a, b, c, d = at[i], at[i + 1], at[i + 2], at[i + 3]
        high_a, high_b, high_c, high_d = high[i], high[i + 1], high[i + 2], high[i + 3]
        low_a, low_b, low_c, low_d = low[i], low[i + 1], low[i + 2], low[i + 3]
        for _ in range(steps):
            picks = _four_picks(counter, size)
            counter += STEP + STEP
            a, b = a + pool[picks[0]], b + pool[picks[1]]
            c, d = c + pool[picks[2]], d + pool[picks[3]]
            high_a, high_b = max(high_a, a), max(high_b, b)
            high_c, high_d = max(high_c, c), max(high_d, d)
            if lows:
                low_a, low_b = min(low_a, a), min(low_b, b)
                low_c, low_d = min(low_c, c), min(low_d, d)
        at[i], at[i + 1], at[i + 2], at[i + 3] = a, b, c, d
        high[i], high[i + 1], high[i + 2], high[i + 3] = high_a, high_b, high_c, high_d
        low[i], low[i + 1], low[i + 2], low[i + 3] = low_a, low_b, low_c, low_d


@vector_kernel
def _add_blocks(
    state: Floats, first: int, stop: int, table: Floats, key: int, done: int, blocks: int
) -> None:
    size = np.uint64(len(table))
    for i in range(first, stop):
        counter = stream_start(~key, i) + np.uint64(done) * STEP
        at, high, low = state[0, i], state[1, i], state[2, i]
        for _ in range(blocks):
            pick = split(random_bits(counter), size)[0]
            counter += STEP
            high, low = max(high, at + table[pick, 1]), min(low, at + table[pick, 2])
            at += table[pick, 0]
        state[0, i], state[1, i], state[2, i] = at, high, low
