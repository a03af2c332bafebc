"""Draws the two simulated examples that come with the package."""

import numpy as np
import pandas as pd

from antimode.examples import example_path


def server(rng: np.random.Generator) -> pd.DataFrame:
    """Three weeks of hourly load, with a burst on the sixth day and a lasting rise on the 15th."""
    hours = np.arange(21 * 24)
    level = 20 + 9 * (hours >= 14 * 24 + 9) + 16 * np.exp(-0.5 * ((hours - 5 * 24 - 14) / 3) ** 2)
    times = pd.date_range("2025-03-01", periods=len(hours), freq="h")
    return pd.DataFrame({"time": times, "load": rng.normal(level, 1.5).round(1)})


def builds(rng: np.random.Generator) -> pd.DataFrame:
    """One build in twelve fails at random, and then eight in a row do."""
    fails = rng.random(240) < 1 / 12
    fails[150:158] = True
    return pd.DataFrame({"build": 1001 + np.arange(240), "status": np.where(fails, "fail", "pass")})


if __name__ == "__main__":
    for draw in (server, builds):
        table = draw(np.random.default_rng(0))
        table.to_csv(example_path(draw.__name__), index=False, date_format="%Y-%m-%d %H:%M")
