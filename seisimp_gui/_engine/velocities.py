"""From stacking velocities to interval velocities and incidence angles. Times are two-way, from zero."""

import numpy as np

from .sampling import Axis

GRID_MS = 25.0
SLOWEST, FASTEST = 300.0, 7500.0


def picks_on_grid(twt: np.ndarray, velocity: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """One RMS function, linear between its picks. Below the last, the last interval velocity continues."""
    result = np.interp(grid, twt, velocity)
    if len(twt) > 1:
        last = np.clip(np.diff(velocity[-2:] ** 2 * twt[-2:])[0] / (twt[-1] - twt[-2]), velocity[-1] ** 2, FASTEST**2)
        below = grid > twt[-1]
        result[below] = np.sqrt((velocity[-1] ** 2 * twt[-1] + last * (grid[below] - twt[-1])) / grid[below])
    return result


def dix(times: np.ndarray, rms: np.ndarray) -> np.ndarray:
    """Interval velocity at each sample, V² = d(t·Vrms²)/dt, kept within physical bounds."""
    squared = rms**2 + times * np.gradient(rms**2, times, axis=-1)
    return np.sqrt(np.clip(squared, SLOWEST**2, FASTEST**2))


def rms_from_interval(times: np.ndarray, interval: np.ndarray) -> np.ndarray:
    squared = interval**2
    steps = (squared[..., 1:] + squared[..., :-1]) / 2 * np.diff(times)
    total = np.cumsum(np.concatenate([squared[..., :1] * max(times[0], 1e-6), steps], axis=-1), axis=-1)
    return np.sqrt(total / (max(times[0], 1e-6) + times - times[0]))


def constrained_rms(twt: np.ndarray, velocity: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """The RMS function of the smooth, positive interval velocities that best fit the picks.

    Gauss-Newton on ln V, with picks trusted to 1 %, and outliers weighted down.
    """
    overlap = np.clip(
        np.maximum(twt, 1e-3)[:, None] - (grid - GRID_MS / 2).clip(0), 0, np.where(grid > 0, 1, 0.5) * GRID_MS
    )
    overlap /= overlap.sum(axis=1, keepdims=True)
    roughness = np.diff(np.eye(len(grid)), axis=0) / 0.03
    smoothing = roughness.T @ roughness
    ln_interval = np.log(np.interp(grid, twt, velocity))
    for _ in range(8):
        shares = overlap * np.exp(2 * ln_interval)
        misfit = (np.log(velocity) - np.log(shares.sum(axis=1)) / 2) / 0.01
        weight = 1 / np.maximum(np.abs(misfit) / 1.5, 1)
        jacobian = shares / shares.sum(axis=1, keepdims=True) / 0.01
        step = np.linalg.solve(
            jacobian.T * weight @ jacobian + smoothing, jacobian.T @ (weight * misfit) - smoothing @ ln_interval
        )
        ln_interval = np.clip(ln_interval + np.clip(step, -0.3, 0.3), np.log(0.8 * velocity.min()), np.log(FASTEST))
    return rms_from_interval(grid, np.exp(ln_interval))


def incidence_angles(offset: np.ndarray, times: np.ndarray, rms: np.ndarray, interval: np.ndarray) -> np.ndarray:
    """Degrees at each zero-offset time, from sin θ = x·Vint/(Vrms²·t), t being the time at that offset."""
    seconds = np.hypot(np.maximum(times, 1e-3) / 1000, offset / rms)
    return np.degrees(np.arcsin(np.minimum(np.abs(offset) * interval / (rms**2 * seconds), 1)))


def interval_vp_vs(pp_interval: np.ndarray, ps_interval: np.ndarray) -> np.ndarray:
    """Vp/Vs from the PP and PS times across one layer (Valenciano and Michelena, eq. 12)."""
    return 2 * ps_interval / pp_interval - 1


def delay_below_sea_floor(vp_over_vs: np.ndarray, axis: Axis, floor_ms: float) -> np.ndarray:
    """PS time less PP time at each sample: eq. 12 summed. No S wave travels in water, so it starts at the sea floor."""
    in_rock = np.clip((axis.times - floor_ms) / axis.step + 0.5, 0, 1)
    steps = (vp_over_vs - 1) * in_rock * (axis.step / 2)
    above_axis = (vp_over_vs[..., :1] - 1) / 2 * max(axis.start - floor_ms, 0)
    return np.cumsum(steps, axis=-1) - (steps + steps[..., :1]) / 2 + above_axis
