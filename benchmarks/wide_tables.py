"""How often a screening of one-mode columns of mixed shapes reports any finding.

Usage: wide_tables.py [TABLES] [COLUMNS] [plain] [hard]
"""

import sys
from collections import Counter
from functools import partial

import numpy as np
from joblib import Parallel, delayed
from shapes import HARD_ONE_MODE, ONE_MODE, Floats, Shape
from study import print_table

import antimode as am

ROWS = 300
LEVELS = np.array([1e-3, 1e-4, 2.5e-5])
MIXTURES = {"plain": ONE_MODE, "hard": ONE_MODE | HARD_ONE_MODE}


def false_findings(shapes: dict[str, Shape], columns: int, seed: int) -> tuple[list[str], Floats]:
    """The shape of each column that is found, and the share of p-values at each of the levels."""
    rng = np.random.default_rng([seed, ROWS, len(shapes)])
    names = rng.choice([*shapes], columns).tolist()
    table = np.column_stack([shapes[name](rng, ROWS) for name in names])
    screening = am.screen(table, rng=rng, workers=1)
    pvalues = np.array([row.analysis.pvalue for row in screening])
    return [names[row.column] for row in screening.findings], (pvalues[:, None] <= LEVELS).mean(0)


if __name__ == "__main__":
    tables = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    columns = int(sys.argv[2]) if len(sys.argv) > 2 else 20_000

    def line(mixture: str) -> list[str]:
        trial = partial(false_findings, MIXTURES[mixture], columns)
        found, shares = zip(*Parallel(-1)(map(delayed(trial), range(tables))), strict=True)
        shapes = Counter(name for own in found for name in own).most_common()
        named = ", ".join(f"{name} ({count})" for name, count in shapes)
        ratios = (f"{ratio:.2f}" for ratio in np.mean(shares, axis=0) / LEVELS)
        return [mixture, f"{sum(map(bool, found))} of {tables}", *ratios, named]

    header = ["shapes", "tables with a finding", *(f"p ≤ {at:g}, ÷ that" for at in LEVELS), "in"]
    print_table(header, map(line, sys.argv[3:] or MIXTURES))
