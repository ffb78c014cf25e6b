"""Which samples a crossplot polygon holds."""

import numpy as np

from ..._model.project import Zone


def inside_zone(zone: Zone, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """By the even-odd rule. NaN lies outside."""
    inside = np.zeros(np.shape(x), bool)
    for (x1, y1), (x2, y2) in zip(zone.vertices, (*zone.vertices[1:], zone.vertices[0])):
        if y1 != y2:
            inside ^= ((y >= y1) != (y >= y2)) & (x < x1 + (y - y1) * ((x2 - x1) / (y2 - y1)))
    return inside
