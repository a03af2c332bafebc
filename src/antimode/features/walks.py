"""Random walks over a pool of steps, shared by all the features of a signal."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..base.arrays import Floats, Ints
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
# Random reads from a larger pool miss the cache, so its blocks are drawn a cache line at a time.
LARGE_POOL = 2**18
LINE = 8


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
    walker = _Walker([pool], resampling, lows)
    state = np.zeros((3, -(-resampling.n_resamples // 4) * 4))
    done = 0
    for length in sorted(set(lengths)):
        walker.advance(state, done, length)
        done = length
        yield length, Walks(state[:, : resampling.n_resamples])


def mean_and_deviation(steps: Floats) -> tuple[float, float]:
    """In pieces that stay in cache, and scaled so that the squares stay in range."""
    mean, scale = float(steps.mean()), max(float(steps.max()), -float(steps.min())) or 1
    pieces = (steps[part] for part in chunks(len(steps), 2**15))
    squares = sum(float(np.square((piece - mean) / scale).sum()) for piece in pieces)
    return mean, scale * (squares / len(steps)) ** 0.5


@dataclass
class _Walker:
    """`sources[k]` holds pieces of BLOCK ** k steps: the pool, then rows of (sum, high, low)."""

    sources: list[Floats]
    resampling: Resampling
    lows: bool

    def advance(self, state: Floats, done: int, length: int) -> None:
        # A long walk takes blocks of the largest size, then smaller ones for the rest.
        depth = int(length > LONG)
        while length > MOST_BLOCKS * BLOCK**depth:
            depth += 1
        while len(self.sources) <= depth:
            self.sources.append(self._next_table())
        for level in range(depth, -1, -1):
            if pieces := (length - done) // BLOCK**level:
                self._take(state, self.sources[level], self.resampling.key, done, pieces)
                done += pieces * BLOCK**level

    def _take(self, state: Floats, source: Floats, key: int, done: int, pieces: int) -> None:
        def run(part: slice) -> None:
            if source.ndim == 2:
                _add_blocks(state, part.start, part.stop, source, key, done, pieces)
            else:
                _add_steps(state, part.start, part.stop, source, key, done, pieces, self.lows)

        walks = state.shape[1]
        size = 4 * max(1, min(walks // 16, 2**20 // pieces))
        cost = walks * pieces * (2 if source.ndim == 2 else 0.7)
        run_all(run, chunks(walks, walks if cost < 1e6 else size), self.resampling.workers, cost)

    def _next_table(self) -> Floats:
        level, source = len(self.sources), self.sources[-1]
        key = self.resampling.key ^ level
        # Enough blocks that each step of the pool is in about 16 of them.
        count = max(BLOCKS, len(self.sources[0]) * 16 // BLOCK**level // LINE * LINE)
        sums = source if level == 1 else source[:, 0]
        mean, deviation = mean_and_deviation(sums)
        giants = _giants(sums, mean, deviation)
        tame = source.copy() if giants.size else source
        if giants.size:
            tame[giants] = (source.sum(axis=0) - source[giants].sum(axis=0)) / (
                len(sums) - giants.size
            )
        state = np.zeros((3, count))
        if level == 1 and len(source) > LARGE_POOL:
            fill = partial(_fill_by_lines, state, tame, key)
            parts, workers = chunks(count, 2**13), self.resampling.workers
            run_all(lambda part: fill(part.start, part.stop), parts, workers, count * BLOCK)
        else:
            self._take(state, tame, key, 0, BLOCK)
        if giants.size:
            _plant(state, source[giants], tame, np.random.default_rng(key))
        # A table's own error in mean and spread would add up along a walk, so remove it.
        own_mean, own_deviation = mean_and_deviation(state[0])
        state[0] -= own_mean
        if own_deviation > 1e-9 * abs(own_mean):
            state[0] *= BLOCK**0.5 * deviation / own_deviation
        state[0] += BLOCK * mean
        state[1], state[2] = np.maximum(state[1], state[0]), np.minimum(state[2], state[0])
        return np.ascontiguousarray(state.T)


def _giants(sums: Floats, mean: float, deviation: float) -> Ints:
    """The few pieces that carry so much of the variance that their number must not be luck."""
    limit = deviation * max(5, len(sums) ** 0.5 / 100) + 1e-9 * abs(mean)
    found = np.flatnonzero((sums > mean + limit) | (sums < mean - limit))
    # So few that two would seldom share a block.
    found = found[
        np.argsort(-np.abs(sums[found] - mean), kind="stable")[: len(sums) // (10 * BLOCK)]
    ]
    return found[np.argsort(sums[found], kind="stable")]


def _plant(state: Floats, giants: Floats, tame: Floats, rng: np.random.Generator) -> None:
    """Remake the first blocks with one giant each, so that every giant gets its due share."""
    share = state.shape[1] * BLOCK / len(tame)
    count = int(len(giants) * share + 0.5)
    pieces = tame[rng.integers(len(tame), size=(count, BLOCK))]
    chosen = np.minimum((np.arange(count) + 0.5) / share, len(giants) - 1).astype(np.int64)
    pieces[np.arange(count), rng.integers(BLOCK, size=count)] = giants[chosen]
    sums, highs, lows = (pieces,) * 3 if tame.ndim == 1 else np.moveaxis(pieces, 2, 0)
    before = np.cumsum(sums, axis=1) - sums
    state[0, :count] = sums.sum(axis=1)
    state[1, :count] = (before + highs).max(axis=1, initial=0)
    state[2, :count] = (before + lows).min(axis=1, initial=0)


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
def _fill_by_lines(state: Floats, pool: Floats, key: int, first: int, stop: int) -> None:
    """Neighbouring blocks take neighbouring steps. Each alone is still a true bootstrap walk."""
    size, picks = len(pool), np.empty(BLOCK, dtype=np.int64)
    for group in range(first, stop, LINE):
        counter = stream_start(key, group)
        for step in range(BLOCK):
            picks[step] = split(random_bits(counter), np.uint64(size))[0]
            counter += STEP
        for lane in range(LINE):
            at = high = low = 0.0
            for step in range(BLOCK):
                pick = picks[step] + lane
                at += pool[np.uint64(pick if pick < size else pick - size)]
                high, low = max(high, at), min(low, at)
            state[0, group + lane], state[1, group + lane], state[2, group + lane] = at, high, low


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
