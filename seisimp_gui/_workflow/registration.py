"""PS time less PP time at every sample, from the wells, from a Vp/Vs field, or from paired horizons."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._engine.sampling import Axis, interpolate_linear, piecewise_linear
from .._engine.velocities import delay_below_sea_floor, interval_vp_vs
from .._errors import InputError
from .._model.recipe import Recipe, RegistrationSpec
from .fields import Field, NodeField, Surface, WellField, surface
from .inputs import Stamp, stamp
from .survey import Survey
from .timed_wells import TimedWell
from .velocity_model import ratio_volume


@dataclass(frozen=True)
class RegistrationInputs:
    spec: RegistrationSpec
    pairs: tuple[tuple[Surface, Surface], ...]
    files: Stamp


def registration_inputs(recipe: Recipe, survey: Survey) -> RegistrationInputs:
    if not any(reader.spec.in_ps_time for reader in survey.readers):
        return RegistrationInputs(RegistrationSpec(), (), ())
    pairs = [
        (surface(recipe.item("horizons", horizon.ps_of), survey.geometry), surface(horizon, survey.geometry))
        for horizon in recipe.horizons
        if horizon.ps_of and horizon.use
    ]
    spec = recipe.registration
    return RegistrationInputs(
        spec, tuple(sorted(pairs, key=lambda p: p[0].twt.mean())), stamp(*filter(None, [spec.vp_vs_file]))
    )


@dataclass(frozen=True, eq=False)
class _ThroughHorizons:
    """A first guess of the delay, corrected so that each PP horizon lands on its PS partner."""

    guess: Field
    axis: Axis
    pairs: tuple[tuple[Surface, Surface], ...]

    def sample(self, locations: np.ndarray) -> np.ndarray:
        guess = np.broadcast_to(self.guess.sample(locations)[0], (len(locations), self.axis.count))
        pp, ps = (np.transpose([pair[side].twt[locations] for pair in self.pairs]) for side in (0, 1))
        pp = np.maximum.accumulate(pp, axis=1)
        error = ps - pp - interpolate_linear(guess, self.axis.position(pp))
        return (guess + piecewise_linear(self.axis.times.astype(np.float32), pp, error))[None]


def register(inputs: RegistrationInputs, survey: Survey, wells: Sequence[TimedWell]) -> tuple[Field, str]:
    """The delay, and a sentence that says where it comes from."""
    source = inputs.spec.source
    if source == "auto":
        source = "horizons" if inputs.pairs else "wells" if wells and not inputs.spec.vp_vs_file else "vp_vs"
    if source == "horizons" and not inputs.pairs:
        raise InputError(
            "PS time is to be registered by horizons, but none is paired. Mark a PS horizon with its PP one (ps_of)."
        )
    if source == "wells" and not wells:
        raise InputError("PS time is to be registered by wells, but there are none. Pair horizons, or give Vp/Vs.")
    if source == "vp_vs" or not wells:
        delay, origin = _from_ratio(inputs.spec, survey, wells)
    else:
        curves = [(_delay(np.exp(w.ln_rock[0] - w.ln_rock[1]), survey.axis, [w])[None], w.path, w.live) for w in wells]
        delay, origin = WellField.through(survey.geometry, survey.strata, curves, 50), "the wells' Vp/Vs"
    if source == "horizons":
        delay, origin = _ThroughHorizons(delay, survey.axis, inputs.pairs), _describe(inputs.pairs)
    return delay, f"PS time is registered to PP time by {origin}."


def _delay(ratio: np.ndarray, axis: Axis, wells: Sequence[TimedWell]) -> np.ndarray:
    floors = [2000 * (well.well.water_depth or 0) / well.well.spec.water_velocity for well in wells]
    return delay_below_sea_floor(ratio, axis, float(np.mean(floors)) if floors else 0.0)


def _from_ratio(spec: RegistrationSpec, survey: Survey, wells: Sequence[TimedWell]) -> tuple[Field, str]:
    if spec.vp_vs_file:
        field, origin = ratio_volume(spec.vp_vs_file, survey.geometry, survey.axis), "a Vp/Vs volume"
    else:
        constant = np.full((1, 1, 1, survey.axis.count), spec.vp_vs)
        field, origin = NodeField(survey.geometry, np.zeros(1), np.zeros(1), constant), f"a Vp/Vs of {spec.vp_vs:g}"
    return replace(field, values=_delay(field.values, survey.axis, wells).astype(np.float32)), origin


def _describe(pairs: tuple[tuple[Surface, Surface], ...]) -> str:
    layers = []
    for (top, ps_top), (base, ps_base) in zip(pairs, pairs[1:]):
        ratio = interval_vp_vs(np.maximum(np.mean(base.twt - top.twt), 1e-3), np.mean(ps_base.twt - ps_top.twt))
        if ratio < 1.2:
            raise InputError(
                f"The paired horizons give a Vp/Vs of {ratio:.2f} between {top.name} and {base.name}. Check the pairs."
            )
        layers.append(f"{ratio:.2f} from {top.name} to {base.name}")
    return f"{len(pairs)} paired horizons" + (f" (Vp/Vs {', '.join(layers)})" if layers else "")
