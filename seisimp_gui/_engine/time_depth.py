"""Two-way time at a well's vertical depths."""

import numpy as np

WATER_VELOCITY = 1480.0


def sea_floor_time(water_depth: float, water_velocity: float = WATER_VELOCITY) -> float:
    return 2000 * water_depth / water_velocity


def sonic_time(tvd: np.ndarray, vp: np.ndarray) -> np.ndarray:
    """Two-way ms from the first sample. `vp` has no gaps."""
    return np.r_[0, np.cumsum(np.diff(tvd) * (1000 / vp[1:] + 1000 / vp[:-1]))]


def overburden_time(
    depth_below_sea: np.ndarray, water_depth: float, water_velocity: float, replacement: float
) -> np.ndarray:
    """Two-way ms from sea level, through the water and then a layer of one velocity."""
    in_water = np.clip(depth_below_sea, 0, water_depth)
    return 2000 * (in_water / water_velocity + (depth_below_sea - in_water) / replacement)


def drift_corrected(tvd: np.ndarray, vp: np.ndarray, shot_tvd: np.ndarray, shot_twt: np.ndarray) -> np.ndarray:
    """Sonic time that honours the checkshots: their difference, the drift, is interpolated linearly.

    Checkshots that reach past the sonic fix the time at its ends. Beyond them the sonic alone continues.
    """
    sonic = sonic_time(tvd, vp)
    if shot_tvd[-1] < tvd[0]:
        return sonic + shot_twt[-1] + 2000 * (tvd[0] - shot_tvd[-1]) / np.median(vp[:50])
    if shot_tvd[0] > tvd[-1]:
        return sonic - sonic[-1] + shot_twt[0] - 2000 * (shot_tvd[0] - tvd[-1]) / np.median(vp[-50:])
    levels = np.unique(np.clip(shot_tvd, tvd[0], tvd[-1]))
    # Scaling the sonic between levels, where adding drift could reverse it, keeps time increasing.
    sonic_at, time_at = np.interp(levels, tvd, sonic), np.interp(levels, shot_tvd, shot_twt)
    return np.interp(sonic, sonic_at, time_at) + sonic - np.clip(sonic, sonic_at[0], sonic_at[-1])
