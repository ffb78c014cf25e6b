"""The background model: ln Vp, ln Vs and ln density below the cut-off, at every trace."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..._engine.logs import trend_of
from ..._engine.rock_model import RockModel
from ..._engine.sampling import Axis, lowpass
from ..._engine.time_depth import sea_floor_time
from ..._engine.velocities import FASTEST
from ..._errors import InputError
from ..._model.recipe import BackgroundSpec
from ..inputs.fields import Field, SumField, WellField, distances, sample_path
from ..inputs.strata import Strata, Surface
from ..inputs.survey import Survey
from ..inputs.velocity_model import VelocityModel
from .ties import Ties
from .timed_wells import TimedWell

# A background's error in ln Vp, ln Vs and ln density, as multiples of the first, where no well can measure it.
_ERROR_SHAPE = np.array([1.0, 2.0, 0.4])
_ERROR_CORRELATION = 0.7 + 0.3 * np.eye(3)
_ONE_WELL_RANGE_M = 5000.0


@dataclass(frozen=True, eq=False)
class Background:
    """`error` is the covariance of the background's own error far from `wells`, reached over about `range_m`."""

    field: Field
    water_depth: float
    sea_floor: Surface | None
    error: np.ndarray
    wells: np.ndarray
    range_m: float
    notices: tuple[str, ...] = ()

    def error_share(self, positions: np.ndarray) -> np.ndarray:
        """How much of `error` applies at each position."""
        if not len(self.wells):
            return np.ones(len(positions), np.float32)
        return (1 - np.exp(-((distances(positions, self.wells).min(axis=1) / self.range_m) ** 2))).astype(np.float32)


def burial_depth(ln_vp: np.ndarray, axis: Axis, water_depth: float) -> np.ndarray:
    """Depth below the sea floor, for the predictor that needs it."""
    floor_ms = sea_floor_time(water_depth)
    vp = np.exp(ln_vp)
    depth = np.cumsum(vp * (axis.times > floor_ms), axis=-1) * (axis.step / 2000)
    return (depth + 0.8 * vp[..., :1] * max(axis.start - floor_ms, 0) / 2000).astype(ln_vp.dtype)


def rock_from_velocity(vp: np.ndarray, model: RockModel, axis: Axis, water_depth: float) -> np.ndarray:
    ln_vp, ln_density = np.log(vp), np.log(np.clip(model.relation.density(vp), 1.1, 3.0))
    return np.array(
        [ln_vp, model.ln_vs(ln_vp, ln_density, burial_depth(ln_vp, axis, water_depth)), ln_density], np.float32
    )


@lru_cache(maxsize=16)
def build_background(
    spec: BackgroundSpec, ties: Ties, model: RockModel, velocities: VelocityModel | None, datum: Surface | None
) -> Background:
    survey, wells = ties.survey, [tie.timed for tie in ties.wells]
    if spec.cutoff > 0.4 * survey.axis.nyquist:
        raise InputError(f"A background cut-off of {spec.cutoff:g} Hz is too high for {survey.axis.step:g} ms samples.")
    depths = [well.well.water_depth for well in wells if well.well.water_depth is not None]
    water_depth = float(np.mean(depths)) if depths else 0.0
    assumed = np.outer(_ERROR_SHAPE, _ERROR_SHAPE) * _ERROR_CORRELATION * (spec.error_pct / 100) ** 2
    if spec.source in ("wells", "merged") and not wells:
        raise InputError(
            "The background is to come from wells, but there are none. Import one, or use velocities or a trend."
        )
    base: Field | None = None
    if spec.source == "trend":
        base = _trend(spec, survey, wells, model, water_depth, datum)
    elif spec.source != "wells":
        if velocities is None:
            raise InputError("The background is to come from stacking velocities, but there are none. Import them.")
        rock = rock_from_velocity(velocities.smoothed.values[0], model, survey.axis, water_depth)
        base = replace(
            velocities.smoothed,
            values=lowpass(rock, spec.cutoff if spec.source == "velocities" else min(spec.cutoff, 2), survey.axis.step),
        )
    if base is not None and spec.source != "merged":
        # With wells, the error of such a background shows in their departures from it, and enters the prior there.
        return Background(base, water_depth, datum, assumed * (not wells), np.empty((0, 2)), 1.0)
    curves = [
        (
            trend_of(
                well.ln_rock - (sample_path(base, well.path) if base else 0), well.live, spec.cutoff, survey.axis.step
            ),
            well.path,
            well.live,
        )
        for well in wells
    ]
    field = WellField.through(survey.geometry, survey.strata, curves, 250 / spec.cutoff)
    error, range_m = _error_between_wells(survey, wells, curves, spec.cutoff) or (assumed, _ONE_WELL_RANGE_M)
    notices = () if base else _held_notice(survey, wells)
    return Background(
        SumField(base, field) if base else field, water_depth, datum, error, field.positions, range_m, notices
    )


def _held_notice(survey: Survey, wells: list[TimedWell]) -> tuple[str, ...]:
    first, last = min(well.twt[0] for well in wells), max(well.twt[-1] for well in wells)
    span = survey.axis.part(survey.window.span)
    if first - span.start < 200 and span.end - last < 200:
        return ()
    return (
        f"The logs cover {first:.0f}–{last:.0f} ms. Beyond that the background holds their end values, "
        "so only relative changes mean anything there.",
    )


def _error_between_wells(
    survey: Survey, wells: list[TimedWell], curves: list[tuple[np.ndarray, np.ndarray, slice]], cutoff_hz: float
) -> tuple[np.ndarray, float] | None:
    """The covariance of each well's misfit to the background of the others, and their usual distance."""
    if len(wells) < 2:
        return None
    misfits, nearest = [], []
    for at, (well, (own, path, _)) in enumerate(zip(wells, curves)):
        others = WellField.through(survey.geometry, survey.strata, curves[:at] + curves[at + 1 :], 250 / cutoff_hz)
        misfits.append((own - sample_path(others, path))[:, well.rows])
        nearest.append(distances(survey.geometry.positions(path[well.rows][:1]), others.positions).min())
    misfit = np.concatenate(misfits, axis=1)
    return misfit @ misfit.T / misfit.shape[1], max(float(np.mean(nearest)) / 2, survey.geometry.trace_spacing)


def _trend(
    spec: BackgroundSpec,
    survey: Survey,
    wells: list[TimedWell],
    model: RockModel,
    water_depth: float,
    datum: Surface | None,
) -> Field:
    """Vp = V₀ + g·z below the datum (Lee eq. 20), which is V₀·exp(g·t/2) in two-way time."""
    top, gradient = spec.trend_vp, spec.trend_gradient
    if top is None or gradient is None:
        if not wells:
            raise InputError("A trend background with no wells needs its Vp at the top and its gradient. Set both.")
        depth = np.concatenate([well.well.burial for well in wells])
        vp = np.concatenate([well.logs.rock[0] for well in wells])
        if gradient is None:
            gradient = max(
                float(np.polyfit(depth, vp, 1)[0] if top is None else (vp - top) @ depth / (depth @ depth)), 0.0
            )
        top = top or max(float(np.mean(vp - gradient * depth)), 300.0)
    strata = Strata(survey.axis, [datum] if datum else [])
    start_ms = float(datum.twt.mean()) if datum else sea_floor_time(water_depth)
    seconds = np.maximum(strata.flattened.times - start_ms, 0) / 1000
    rock = rock_from_velocity(
        np.minimum(top * np.exp(gradient * seconds / 2), FASTEST), model, strata.flattened, water_depth
    )
    return WellField(survey.geometry, strata, np.zeros((1, 2)), rock[:, None])
