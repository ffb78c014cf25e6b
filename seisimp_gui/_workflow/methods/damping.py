"""Damping of the papers' Vs and density towards their predictions.

Every route from EI to Vs amplifies noise by about 1/(8k sin²θ). The raw estimate and the prediction are therefore
weighted, by least squares against the wells' logs, or against synthetic wells where there is no shear log.
"""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from ..._engine.reflectivity import weighted_sum
from ..._engine.sampling import lowpass
from ..._model.settings import Settings, setting
from .declaration import Examples, Solver
from .frames import Frame, LeeFrame
from .scene import Departures, Example, Physics, Scene

# Departures of ln Vs and ln density stop here, so that an undamped estimate stays finite.
_MOST_VS, _MOST_DENSITY = 2.0, 0.7


class DampedOptions(Settings):
    damping: float | None = setting(
        None, "Damping", "The estimate gets 1/(1 + damping) of the weight, the prediction the rest; 0 is the paper's form.", "", 0, 1000, "fitted"
    )


class EiOptions(DampedOptions):
    normalisation: Literal["background", "lee"] = setting(
        "background", "Normalisation", "Lee's constants reproduce his figures, but give wrong Vs on real seismic."
    )


class Estimate(NamedTuple):
    """ln AI and ln Vs in a frame, as the paper has them; ln density too, if the method estimates it."""

    ai: np.ndarray
    vs: np.ndarray
    density: np.ndarray | None = None


Estimator = Callable[[Frame, Any], Estimate]


class _Terms(NamedTuple):
    """Departures from the background: the predictions, and what the estimates add to them."""

    ai: np.ndarray
    predicted_vs: np.ndarray
    extra_vs: np.ndarray
    predicted_density: np.ndarray
    extra_density: np.ndarray | None


class Damped(Solver):
    """`softness` makes the estimate's weight fall where k is lower than its mean, and the noise gain higher."""

    def __init__(self, estimator: Estimator, options: DampedOptions, physics: Physics, examples: Examples, notices: Sequence[str] = ()) -> None:
        self._estimator, self._options = estimator, options
        self._mean_ratio = physics.statistics.reference[1] / physics.statistics.reference[0]
        self._frame = LeeFrame if getattr(options, "normalisation", "") == "lee" else Frame
        self.notices = list(notices)
        if self._frame is LeeFrame:
            self.notices.append("Lee's constants are in use: on real seismic they give a wrong Vs unless μ is near 1 GPa.")
        share = 1 / (1 + (options.damping or 0))
        self.softness, self.vs_weights, self.density_weight = 0.0, [share, 1.0, 0.0], share
        if options.damping is None:
            self._fit(examples(), physics)

    def _terms(self, scene: Scene) -> _Terms:
        frame = self._frame(scene)
        ai, vs, density = self._estimator(frame, self._options)
        predicted_vs, predicted_density = frame.predict(ai), frame.density(ai)
        return _Terms(
            ai - (frame.offset(0) + frame.offset(2)),
            predicted_vs - frame.offset(1),
            vs - predicted_vs,
            predicted_density - frame.offset(2),
            None if density is None else density - predicted_density,
        )

    def _trust(self, scene: Scene, softness: float) -> np.ndarray | float:
        return (1 + softness) / (1 + softness * np.square(np.square(self._mean_ratio / scene.ratio))) if softness else 1.0

    def __call__(self, scene: Scene) -> Departures:
        terms = self._terms(scene)
        vs = self.vs_weights[0] * self._trust(scene, self.softness) * terms.extra_vs + self.vs_weights[1] * terms.predicted_vs
        density = terms.predicted_density
        if terms.extra_density is not None:
            vs += self.vs_weights[2] * terms.extra_density
            density = density + self.density_weight * terms.extra_density
        vs, density = np.clip(vs, -_MOST_VS, _MOST_VS), np.clip(density, -_MOST_DENSITY, _MOST_DENSITY)
        ai = terms.ai
        if self._options.damping != 0 and self._frame is Frame:
            ai = _impedance_given(scene, vs, density - scene.density_share * ai)
        return Departures(ai, lambda: vs, lambda: density)

    def _fit(self, examples: Sequence[Example], physics: Physics) -> None:
        found = [(example, self._terms(example.scene)) for example in examples]

        def column(values: Callable[[Example, _Terms], np.ndarray], channel: int) -> np.ndarray:
            curves = (lowpass(np.asarray(values(e, terms), float), physics.scored_hz, physics.axis.step) for e, terms in found)
            return np.concatenate([curve[example.known[channel]] for curve, (example, _) in zip(curves, found)])

        truth, predicted = column(lambda e, _: e.truth[1], 1), column(lambda e, t: e.along(t.predicted_vs), 1)
        has_density = found[0][1].extra_density is not None
        extra_density = column(lambda e, t: e.along(np.asarray(t.extra_density)), 1) if has_density else 0 * truth
        fits = []
        for softness in (0.0, 0.3, 1.0, 3.0):
            extra = column(lambda e, t, softness=softness: e.along(self._trust(e.scene, softness) * t.extra_vs), 1)  # type: ignore[misc]
            design = np.c_[extra, predicted, extra_density]
            weights = _ridge(design, truth, np.array([0.0, 1.0, 0.0]))
            weights[0] = max(weights[0], 0)
            # A weight that varies with k must earn its place.
            fits.append((np.mean((design @ weights - truth) ** 2) * (1.01 if softness == 0 else 1), softness, weights.tolist()))
        _, self.softness, self.vs_weights = min(fits)
        self.density_weight = 0.0
        if has_density and any(example.known[2].any() for example in examples):
            extra = column(lambda e, t: e.along(np.asarray(t.extra_density)), 2)
            missing = column(lambda e, t: e.truth[2] - e.along(t.predicted_density), 2)
            self.density_weight = float(np.clip(_ridge(extra[:, None], missing, np.zeros(1))[0], 0, 1))
        origin = "the wells" if examples[0].path is not None else "synthetic wells with the estimated noise"
        self.notices = [*self.notices, f"The seismic's own Vs estimate has a weight of {self.vs_weights[0]:.2f} beside the prediction, fitted at {origin}."]


def _ridge(design: np.ndarray, target: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Least squares, drawn slightly towards `expected`."""
    normal = design.T @ design
    penalty = np.diag(0.01 * np.diag(normal) + 1e-12)
    return np.linalg.solve(normal + penalty, design.T @ target + penalty @ expected)


def _impedance_given(scene: Scene, vs: np.ndarray, extra_density: np.ndarray) -> np.ndarray:
    """AI from the nearest stack, once Vs and density are settled."""
    weights, share = scene.weights(0), scene.density_share
    known = weighted_sum(weights, (-extra_density, vs, extra_density))
    return (scene.impedance(0) - known) / weighted_sum(weights, (1 - share, 0.0, share))
