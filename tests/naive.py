"""Plain, slow twins of the compiled kernels, written straight from the rules."""

import math
from collections import Counter
from fractions import Fraction
from itertools import groupby, pairwise, permutations, product

import numpy as np


def runs_of(sequence):
    return [(symbol, len(list(run))) for symbol, run in groupby(sequence)]


def longest(sequence, symbol=None):
    return max([n for s, n in runs_of(sequence) if symbol in (None, s)], default=0)


def chain_law(transitions, order, start, n, statistic):
    """The law of a statistic, summed over every sequence of `n` symbols."""
    m, law = len(transitions[0]), np.zeros(n + 1)
    states = {state: row for row, state in enumerate(product(range(m), repeat=order))}
    for sequence in product(range(m), repeat=max(n, order)):
        chance = start[states[sequence[:order]]]
        for i in range(order, n):
            chance *= transitions[states[sequence[i - order : i]]][sequence[i]]
        law[statistic(sequence[:n])] += chance
    return law


def absorbed_by_column(transitions, weights, steps, length):
    """P(longest > length) after `steps` steps, by the paper's recursion on the last column."""
    stay = np.diag(np.diag(transitions))
    move, identity = transitions - stay, np.eye(len(stay))
    column = [0 * identity] * length + [identity]
    for _ in range(steps):
        column = [move @ column[0] + stay @ column[i + 1] for i in range(length)] + [identity]
    return (weights @ column[0]).sum()


def absorbed_by_corner(transitions, weights, steps, length):
    """The same, by the paper's recursion on the top right element."""
    stay = np.diag(np.diag(transitions))
    powers = [np.linalg.matrix_power(stay, j) for j in range(length + 1)]
    corner = [0 * stay] * length
    for n in range(length, steps + 1):
        terms = (powers[j - 1] @ (transitions - stay) @ corner[n - j] for j in range(1, length + 1))
        corner.append(powers[length] + sum(terms))
    return (weights @ corner[steps]).sum()


def height(steps):
    path = np.cumsum([0, *steps])
    return path.max() - min(path[0], path[-1])


def run_order_heights(signs):
    """How many allowed orders of the runs give each height."""
    return Counter(
        height([sign * length for sign, length in order])
        for order in set(permutations(runs_of(signs)))
        if all(a[0] != b[0] for a, b in pairwise(order))
    )


def walk_heights(pool, steps, count, rng):
    """Peak heights and ranges of plain NumPy walks."""
    peaks, ranges = [], []
    for _ in range(count // 100):
        paths = np.cumsum(rng.choice(pool, (100, steps)), axis=1)
        top, bottom = np.maximum(paths.max(axis=1), 0), np.minimum(paths.min(axis=1), 0)
        peaks.append(top - np.minimum(paths[:, -1], 0))
        ranges.append(top - bottom)
    return np.concatenate(peaks), np.concatenate(ranges)


def peaks(y, min_height, relative=0, tolerance=0, support=Fraction(9, 10)):
    """In exact arithmetic: give integers and fractions."""
    plateaus = []
    for i, value in enumerate(y):
        first = plateaus[-1][0] if plateaus else None
        if plateaus and abs(value - first) <= tolerance * Fraction(abs(value) + abs(first), 2):
            plateaus[-1][2] += 1
        else:
            plateaus.append([value, i, 1])
    v = [value for value, _, _ in plateaus]
    at = [start + length // 2 for _, start, length in plateaus]
    ends = (0, len(v) - 1)
    turns = [i for i in range(len(v)) if i in ends or (v[i] - v[i - 1]) * (v[i + 1] - v[i]) < 0]
    while True:
        failing = []
        for a, dip, b in zip(turns, turns[1:], turns[2:], strict=False):
            top = a if v[a] < v[b] or (v[a] == v[b] and b in ends) else b
            depth = v[top] - v[dip]
            needed = max(min_height * (max(y) - min(y)), relative * (abs(v[top]) + abs(v[dip])) / 2)
            if 0 < depth < needed and top not in ends:
                failing.append((depth, -dip, top))
        if not failing:
            break
        _, dip, top = min(failing)
        turns = [i for i in turns if i not in (-dip, top)]
    found = []
    for a, top, b in zip(turns, turns[1:], turns[2:], strict=False):
        if v[top] > v[a]:
            low = high = top
            while v[low - 1] > v[top] - support * (v[top] - v[a]):
                low -= 1
            while v[high + 1] > v[top] - support * (v[top] - v[b]):
                high += 1
            found.append((at[top], at[a], at[b] + 1, at[low], at[high] + 1))
    return found


def flats(y, ripple, outliers, shortest):
    band = ripple * (max(y) - min(y)) / 2

    def reach(source, way):
        last, passed, i = source, 0, source + way
        while 0 <= i < len(y) and passed <= outliers:
            inside = abs(y[i] - y[source]) <= band
            last, passed, i = i if inside else last, passed + (not inside), i + way
        return last

    spans = [(reach(i, -1), reach(i, 1) + 1) for i in range(len(y))]
    covered, kept = set(), []
    for start, stop in sorted(spans, key=lambda span: span[0] - span[1]):
        if len(set(range(start, stop)) - covered) >= shortest:
            covered |= set(range(start, stop))
            kept.append((start, stop))
    return sorted(kept)


def scan_intervals(n):
    """Each interval of ranks as (first, width), for up to 2,100 values."""
    m, found = n - 1, set()
    for width in {factor * 2**k for factor in (1, 3) for k in range(12) if factor * 2**k <= m / 2}:
        stride = max(2**k for k in range(12) if 2**k <= max(1, width / 3))
        for first in range(0, (m - width) // 2 + 1, stride):
            found |= {(first, width), (m - width - first, width)}
    return sorted(found)


def scan_scores(values):
    """Each interval's score as a gap, by the formulas of docs/method.md."""
    x, n = sorted(values), len(values)

    def g(rivals):
        largest = math.sqrt(2 + 2 * math.log(max(rivals, 1)))
        return min(largest, (largest + 3.66) / 2)

    def score(i, a, j, b, room):
        sparse, dense = (((x[k + w] - x[k]) / w) ** (1 / 3) for k, w in ((i, a), (j, b)))
        z = (1 - 1 / (9 * b)) * sparse - (1 - 1 / (9 * a)) * dense
        z /= math.sqrt(sparse**2 / (9 * b) + dense**2 / (9 * a))
        whole, tail = g(n / a), g(2 * min(i + a, n - 1 - i) / a)
        narrow = min(1, max(0, (whole - 2.7) / 0.4)) * (0.5 if a == 1 else 1)
        penalty = 2 * whole - 1.1 * (whole - tail) / math.sqrt(a) + 0.7 * narrow
        penalty -= 0.2 * (b == 2)
        return z - penalty - 1.7 * math.sqrt(a / (a + b)) * g(room / b)

    every, scores = scan_intervals(n), {}
    dense = [(j, b) for j, b in every if b >= 2]
    for i, a in every:
        left = [score(i, a, j, b, i + a + 1) for j, b in dense if j + b <= i]
        right = [score(i, a, j, b, n - i) for j, b in dense if j >= i + a]
        scores[i, a] = min(max(left, default=-math.inf), max(right, default=-math.inf))
    return scores
