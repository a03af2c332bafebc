"""A model's shifts of level, which take the place of the tops that they explain."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from .cells import Points
from .cycles import LEAST_CYCLES, fit_cycle
from .model import Model
from .noise import ROUNDING, Noise, grid_step, resolution
from .plateaus import told_once
from .scale import NoiseScale
from .shifts import find_steps
from .tops import CLEAR, VISIBLE, Top

NARROW = 1 / 4  # of a period, where a wave's crest takes half


def with_shifts(model: Model, cycle: tuple[Floats, float] | None) -> Model:
    """`cycle` is one that is still in the series, and whose edges and crests are its own."""
    noise, back, alpha = model.scan.noise, model.transform.back, model.scan.alpha
    levels = noise.level(noise.values, 1)
    grid = _grid(noise, levels)
    cycle = None if cycle and _is_a_train(model, *cycle) else cycle
    if cycle:  # with more knots than points to a period, its pattern could take up a step
        levels = levels - fit_cycle(levels, *cycle, most_knots=round(cycle[1]))
    sizes = noise.scale.sizes
    if cycle or noise.is_counts:  # the root of a few counts varies less than that of many
        sizes = NoiseScale.of(levels, ROUNDING * max(grid, resolution(levels))).sizes
    points = Points.of(levels, sizes, grid, is_independent=noise.is_independent)
    steps = find_steps(points, alpha, lambda part: float(back(noise.from_level(part).mean())))
    if not steps:
        return model
    values = back(noise.from_level(levels))
    swings, bases = back(noise.values) - values, _bases(model)
    if cycle:
        visible = VISIBLE * np.ptp(swings)
        steps = [step for step in steps if abs(step.jump) > visible]
        bases = {
            top: base
            for top, base in bases.items()
            if top.sign * swings[top.centre] < CLEAR * abs(model.values[top.centre] - base)
        }
    shifts, explained = told_once(steps, bases, values, alpha)
    for top in (top for top in explained if top not in model.spikes):
        model.scan.peeling.remove(top)
    spikes = [top for top in model.spikes if top not in explained]
    return replace(model, spikes=spikes, steps=tuple(shifts))


def _is_a_train(model: Model, places: Floats, period: float) -> bool:
    """Whether a cycle is only narrow tops, which differ too much to be taken out as a pattern."""
    peeling, values = model.scan.peeling, model.scan.noise.mended
    narrow = [top for top in peeling.tops if top.is_peeled and top.width < NARROW * period]
    if len(narrow) < LEAST_CYCLES:
        return False
    without = values.copy()
    for top in narrow:
        without[top.start : top.stop] = top.base
    whole, left = (fit_cycle(own, places, period, round(period)) for own in (values, without))
    return bool(np.ptp(left) < CLEAR * np.ptp(whole))


def _grid(noise: Noise, levels: Floats) -> float:
    """The step between levels. Among counts, the first is the largest."""
    if noise.is_counts:
        return float(np.ptp(noise.level(noise.values.min() + np.arange(2), 1)))
    return grid_step(levels)


def _bases(model: Model) -> dict[Top, float]:
    """The level that each top stands on, in the series' own units."""
    under = {top: top.base for top in model.scan.peeling.tops}
    under |= {top: model.scan.noise.mended[[top.centre]] for top in model.spikes}
    return {top: float(model.transform.back(base).mean()) for top, base in under.items()}
