"""Horizons filled in over a survey, and the layering that they define."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._engine.sampling import Axis, piecewise_linear
from ..._model.sources import HorizonSpec
from ..._model.survey import Geometry, Horizon
from .files import horizon_picks, horizon_points


@dataclass(frozen=True, eq=False)
class Surface:
    """A horizon with a time at every location."""

    name: str
    twt: np.ndarray


def surface(horizon: HorizonSpec, geometry: Geometry) -> Surface:
    return _surface(horizon, horizon_points(horizon, geometry), geometry)


@lru_cache(maxsize=64)
def _surface(horizon: HorizonSpec, _: Horizon, geometry: Geometry) -> Surface:
    """Unpicked locations are interpolated linearly between picks, and take the nearest pick beyond them."""
    twt = horizon_picks(horizon, geometry).copy()
    picked, missing = np.flatnonzero(np.isfinite(twt)), np.flatnonzero(np.isnan(twt))
    if len(missing) and geometry.is_line:
        along = geometry.crossline if len(geometry.inlines) == 1 else geometry.inline
        picked = picked[np.argsort(along[picked])]
        twt[missing] = np.interp(along[missing], along[picked], twt[picked])
    elif len(missing):
        from scipy.interpolate import LinearNDInterpolator
        from scipy.spatial import KDTree, QhullError

        # Only picks beside a gap matter, which keeps the triangulation small.
        around = geometry.neighbours(picked, 1)[0]
        rim = picked[(np.isnan(twt[around]) | (around < 0)).any(axis=1)]
        known, wanted = geometry.positions(rim if len(rim) else picked), geometry.positions(missing)
        values = twt[rim if len(rim) else picked]
        nearest = values[KDTree(known).query(wanted)[1]]
        try:
            every = len(values) // 50_000 + 1
            between = LinearNDInterpolator(known[::every], values[::every])(wanted)
        except (QhullError, ValueError):
            between = nearest
        twt[missing] = np.where(np.isnan(between), nearest, between)
    return Surface(horizon.name, twt)


class Strata:
    """Maps each trace's times to those of the same layers at the survey's mean structure."""

    def __init__(self, axis: Axis, surfaces: Sequence[Surface]) -> None:
        self.axis = axis
        self._surfaces = sorted(surfaces, key=lambda each: each.twt.mean())
        self._means = np.array([each.twt.mean() for each in self._surfaces], np.float32)
        relief = max((np.abs(s.twt - mean).max() for s, mean in zip(self._surfaces, self._means)), default=0)
        margin = int(np.ceil(min(relief / axis.step, axis.count)))
        self.flattened = Axis(axis.start - margin * axis.step, axis.step, axis.count + 2 * margin)

    @property
    def is_flat(self) -> bool:
        return not self._surfaces

    def positions(self, locations: np.ndarray) -> np.ndarray:
        """For each trace and sample, the fractional sample of `flattened`."""
        times = self.axis.times.astype(np.float32)
        if self.is_flat:
            return np.tile(self.flattened.position(times), (len(locations), 1))
        # Where horizons cross, the upper one wins.
        knots = np.maximum.accumulate(np.transpose([each.twt[locations] for each in self._surfaces]), axis=1)
        return self.flattened.position(times + piecewise_linear(times, knots, self._means - knots))

    def flatten(self, values: np.ndarray, path: np.ndarray) -> np.ndarray:
        """Curves along a well's path, moved to the axis `flattened`."""
        unique, pick = np.unique(path, return_inverse=True)
        positions = np.maximum.accumulate(self.positions(unique)[pick, np.arange(len(path))])
        return np.array([np.interp(np.arange(self.flattened.count), positions, curve) for curve in values])
