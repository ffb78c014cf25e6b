"""Well paths by minimum curvature."""

import numpy as np


def minimum_curvature(md: np.ndarray, inclination: np.ndarray, azimuth: np.ndarray, at: np.ndarray) -> np.ndarray:
    """East, north and vertical depth (m) at measured depths `at`.

    Stations are joined by circular arcs. Beyond the first and last, the path runs straight.
    """
    dip, bearing = np.radians(inclination), np.radians(azimuth)
    direction = np.array([np.sin(dip) * np.sin(bearing), np.sin(dip) * np.cos(bearing), np.cos(dip)])
    start, end, length = direction[:, :-1], direction[:, 1:], np.diff(md)
    dogleg = np.clip(2 * np.arcsin(np.minimum(np.linalg.norm(end - start, axis=0) / 2, 1)), 1e-4, 3.0)

    def along(leg: np.ndarray, share: np.ndarray) -> np.ndarray:
        turn = dogleg[leg]
        from_start = 2 * np.sin(turn * (1 - share / 2)) * np.sin(turn * share / 2)
        from_end = 2 * np.sin(turn * share / 2) ** 2
        return length[leg] * (from_start * start[:, leg] + from_end * end[:, leg]) / (turn * np.sin(turn))

    legs = np.arange(len(length))
    stations = np.c_[np.zeros(3), np.cumsum(along(legs, np.ones(len(legs))), axis=1)]
    inside = np.clip(at, md[0], md[-1])
    leg = np.minimum(np.searchsorted(md, inside, "right") - 1, legs[-1])
    beyond = (at - inside) * np.where(at < md[0], direction[:, :1], direction[:, -1:])
    return stations[:, leg] + along(leg, (inside - md[leg]) / length[leg]) + beyond
