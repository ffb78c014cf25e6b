"""The calibration of a rock model to wells."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .rock_model import GARDNER, DensityRelation, RockModel, ShearPrediction
from .sampling import lowpass


class RockSamples(NamedTuple):
    """One well on a regular time grid. `measured` says where Vp, Vs and density were logged."""

    ln_rock: np.ndarray
    measured: np.ndarray
    burial: np.ndarray
    clay: np.ndarray
    step_ms: float

    def detail(self, values: np.ndarray, cutoff_hz: float) -> np.ndarray:
        return lowpass(values, 80, self.step_ms) - lowpass(values, cutoff_hz, self.step_ms)


def _slope(x: np.ndarray, y: np.ndarray, expected: float, doubt: float) -> float:
    """Least squares through the origin, drawn to `expected` where x varies by less than `doubt`."""
    return float((np.mean(x * y) + doubt**2 * expected) / (np.mean(x * x) + doubt**2))


def fit_density(wells: Sequence[RockSamples], cutoff_hz: float) -> DensityRelation:
    """A power law through the wells, and density's share of their detail. Gardner's if they have no density."""
    wells = [well for well in wells if well.measured[2].sum() > 10]
    if not wells:
        return GARDNER
    ln_vp, _, ln_density = np.concatenate([well.ln_rock[:, well.measured[2]] for well in wells], axis=1)
    exponent = float(np.clip(_slope(ln_vp - ln_vp.mean(), ln_density - ln_density.mean(), 0.25, 0.03), 0, 1.5))
    vp, _, density = np.concatenate([w.detail(w.ln_rock, cutoff_hz)[:, w.measured[2]] for w in wells], axis=1)
    share = float(np.clip(_slope(vp + density, density, 0.2, 0.003), -0.3, 0.9))
    return DensityRelation(0.0, float(np.exp(ln_density.mean() - exponent * ln_vp.mean())), exponent, share)


def fit_shear(model: RockModel, wells: Sequence[RockSamples], cutoff_hz: float) -> RockModel:
    """Regress the measured ln Vs on the predicted one, for the level and for the detail. Needs shear logs."""

    def predicted(candidate: RockModel, well: RockSamples) -> tuple[np.ndarray, np.ndarray]:
        vp, _, density = np.exp(well.ln_rock)
        vs, valid = candidate.predict(vp, density, well.burial, well.clay)
        return np.log(vs), valid & well.measured[1]

    raw = [
        (well.ln_rock[0], well.measured[1]) if model.predictor == "fit" else predicted(model, well) for well in wells
    ]
    x = np.concatenate([values[use] for values, use in raw])
    y = np.concatenate([well.ln_rock[1, use] for well, (_, use) in zip(wells, raw)])
    if len(x) < 10:
        return model
    slope = float(np.clip(_slope(x - x.mean(), y - y.mean(), 1.0, 0.02), 0.2, 8))
    model = replace(model, shear_line=(float(y.mean() - slope * x.mean()), slope))
    # In a volume the prediction sees only AI, so its detail is calibrated on logs reduced to that.
    pairs = []
    for well in wells:
        trend = lowpass(well.ln_rock, cutoff_hz, well.step_ms)
        ai = well.detail(well.ln_rock[0] + well.ln_rock[2], cutoff_hz)
        detail = ShearPrediction(model, trend, well.burial)(ai)
        pairs.append(np.array([detail, well.detail(well.ln_rock[1], cutoff_hz)])[:, well.measured[1]])
    x, y = np.concatenate(pairs, axis=1)
    return replace(model, shear_gain=float(np.clip(_slope(x, y, 1.0, 0.003), 0, 3)))
