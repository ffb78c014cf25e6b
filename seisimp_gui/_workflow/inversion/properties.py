"""Every quantity that follows from Vp, Vs and density, the same for logs, background and inversion."""

from collections.abc import Callable

import numpy as np

from ..._engine.impedances import ln_stack_impedance
from ..._engine.indicators import poisson_ratio
from ..._engine.lazy import lazy
from ..._model.quantities import stack_part
from .plan import Plan

_CHANNELS = ("vp", "vs", "density")


class Properties:
    """A rock given as departures from a background.

    `departure` takes "ai", "vp", "vs" or "density", and `stack_departure` a stack's number. `positions` says where
    each sample falls on the baseline.
    """

    def __init__(
        self,
        plan: Plan,
        background: np.ndarray,
        departure: Callable[[str], np.ndarray],
        stack_departure: Callable[[int], np.ndarray],
        positions: Callable[[], np.ndarray],
    ) -> None:
        self._plan, self._background, self._departure = plan, background, departure
        self._stack_departure, self._positions = stack_departure, positions
        self._known: dict[str, np.ndarray] = {}

    @classmethod
    def of_rock(cls, plan: Plan, background: np.ndarray, ln_rock: np.ndarray, positions: np.ndarray) -> "Properties":
        vp, vs, density = ln_rock - background
        departures = {"ai": vp + density, "vp": vp, "vs": vs, "density": density}

        def stack_departure(stack: int) -> np.ndarray:
            on_vp, on_vs, on_density = plan.readers[stack].angles.weights(np.exp(background[1] - background[0]))
            # At 0° EI does not depend on Vs, so a missing shear log must not blank it.
            return on_vp * vp + on_density * density + (on_vs * vs if np.any(on_vs) else 0)

        return cls(plan, background, departures.__getitem__, stack_departure, lambda: positions)

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self._known:
            self._known[name] = self._compute(name)
        return self._known[name]

    def _ln(self, name: str) -> np.ndarray:
        trend = self._background[0] + self._background[2] if name == "ai" else self._background[_CHANNELS.index(name)]
        return self._departure(name) + trend

    def _ln_impedance(self, stack: int) -> np.ndarray:
        """Eq. 1b on the background, with the window's constants, times the departure normalised by the background."""
        angles, departure = self._plan.readers[stack].angles, self._stack_departure(stack)
        if angles.mode == "ps":
            departure = departure / angles.weights(np.exp(self._background[1] - self._background[0]))[1]
        return departure + ln_stack_impedance(self._background, angles, self._plan.physics.statistics.reference)

    @lazy
    def from_baseline(self) -> tuple[np.ndarray, np.ndarray]:
        """The departures of ln Vp and ln Vs from the water-saturated baseline."""
        baseline = self._plan.interpreter.ln_baseline(self._positions())
        return self._ln("vp") - baseline[0], self._ln("vs") - baseline[1]

    def _compute(self, name: str) -> np.ndarray:
        interpreter = self._plan.interpreter
        if part := stack_part(name):
            return np.exp(self._ln_impedance(self._plan.stack_index(part[1])))
        match name:
            case "vp_vs":
                return self["vp"] / self["vs"]
            case "poisson":
                return poisson_ratio(self["vp"], np.minimum(self["vs"], 0.85 * self["vp"]))
            case "si":
                return self["vs"] * self["density"]
            case "mu_rho":
                return (self["si"] / 1000) ** 2
            case "lambda_rho":
                return (self["ai"] / 1000) ** 2 - 2 * self["mu_rho"]
            case "porosity":
                return interpreter.model.constituents.porosity(self["density"], interpreter.model.clay)
            case "trend_distance":
                assert interpreter.ei_trend is not None
                near, *_, far = self._plan.physics.stacks("pp")
                return 100 * (
                    self._ln_impedance(far)
                    - interpreter.ei_trend[0]
                    - interpreter.ei_trend[1] * self._ln_impedance(near)
                )
            case "class":
                vp, vs = self.from_baseline
                return np.where(np.isnan(vp + vs), np.float32(np.nan), interpreter.thresholds.classify(vp, vs))
            case "hydrate_saturation":
                saturation = interpreter.saturation(self._positions(), self.from_baseline[0])
                return np.where(self["class"] == 1, saturation, self["class"] * 0)
        ln_value = self._ln(name)
        return np.exp(ln_value, out=ln_value)
