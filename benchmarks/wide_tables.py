"""How often a screening of 20,000 one-mode columns of mixed shapes reports any finding.

Usage: wide_tables.py [TABLES] [ROWS] [plain] [hard]
"""

import sys
from collections import Counter
from functools import partial

import numpy as np
from joblib import Parallel, delayed
from shapes import HARD_ONE_MODE, ONE_MODE, Shape
from study import print_table

import antimode as am

COLUMNS = 20_000
MIXTURES = {"plain": ONE_MODE, "hard": ONE_MODE | HARD_ONE_MODE}


def false_findings(shapes: dict[str, Shape], rows: int, columns: int, seed: int) -> list[str]:
    """The shape of each column that is found."""
    rng = np.random.default_rng([seed, rows, len(shapes)])
    names = rng.choice([*shapes], columns).tolist()
    table = np.column_stack([shapes[name](rng, rows) for name in names])
    return [names[row.column] for row in am.screen(table, rng=rng, workers=1).findings]


if __name__ == "__main__":
    tables = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    rows = int(sys.argv[2]) if len(sys.argv) > 2 else 300

    def line(mixture: str) -> list[str]:
        trial = partial(false_findings, MIXTURES[mixture], rows, COLUMNS)
        found = Parallel(-1)(delayed(trial)(seed) for seed in range(tables))
        shapes = Counter(name for own in found for name in own).most_common()
        named = ", ".join(f"{name} ({count})" for name, count in shapes)
        return [mixture, f"{sum(map(bool, found))} of {tables}", named]

    print_table(["shapes", "tables with a finding", "in"], map(line, sys.argv[3:] or MIXTURES))
