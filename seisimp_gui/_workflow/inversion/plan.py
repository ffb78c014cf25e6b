"""The plan: all that calibration at the wells settles. A block of traces is then a pure function of it."""

from dataclasses import dataclass

import numpy as np

from ..._engine.indicators import LAMBDA_ANGLE, POISSON_ANGLES, density_angle
from ..._engine.lazy import lazy
from ..._engine.poststack import Filter
from ..._engine.sampling import Axis
from ..._errors import InputError
from ..._model.quantities import CORE, ELASTIC_ATTRIBUTES, PROBABILITIES
from ..._model.recipe import Recipe
from ..fitting.background import Background
from ..fitting.interpreter import Interpreter
from ..inputs.fields import Field
from ..inputs.stacks import StackReader
from ..inputs.survey import Survey
from ..methods.declaration import Solver
from ..methods.scene import Physics
from ..recipes import suggestion

# An indicator is offered if a stack's middle angle lies this close to the one that it needs.
ANGLE_TOLERANCE = 7.0


@dataclass(frozen=True, eq=False)
class Plan:
    """`span` is the part of the axis that is inverted: the window and a margin. `used` lists the stacks that count."""

    survey: Survey
    readers: tuple[StackReader, ...]
    background: Background
    span: slice
    physics: Physics
    solver: Solver
    used: tuple[int, ...]
    has_uncertainty: bool
    interpreter: Interpreter
    deconvolutions: tuple[Filter, ...]
    ps_velocity: tuple[Field, Axis] | None

    def stack_index(self, key: str) -> int:
        return self.survey.keys.index(key)

    def impedance_name(self, stack: int) -> str:
        return f"{'ei' if self.readers[stack].spec.mode == 'pp' else 'pseudo_si'}_{self.survey.keys[stack]}"

    @lazy
    def indicator_needs(self) -> dict[str, list[tuple[str, float]]]:
        """The mode and angle of the stacks that each J indicator needs."""
        vp, vs, _ = self.physics.statistics.reference
        return {
            "j_lambda": [("pp", LAMBDA_ANGLE)],
            "j_density": [("ps", density_angle(vs / vp))],
            "j_poisson": [("pp", angle) for angle in POISSON_ANGLES],
        }

    def stack_near(self, mode: str, degrees: float) -> int | None:
        stacks = [(abs(self.readers[at].angles.middle - degrees), at) for at in self.physics.stacks(mode)]
        return min(stacks)[1] if stacks and min(stacks)[0] <= ANGLE_TOLERANCE else None

    def lacking_angle(self, indicator: str) -> str | None:
        """Why the stacks cannot give a J indicator, or None if they can."""
        for mode, degrees in self.indicator_needs[indicator]:
            if self.stack_near(mode, degrees) is None:
                have = ", ".join(f"{self.readers[at].angles.middle:.0f}°" for at in self.physics.stacks(mode)) or "none"
                return (
                    f"needs a {mode.upper()} stack near {degrees:.0f}°, and the data lack that angle (they have {have})"
                )
        return None

    @lazy
    def standard_outputs(self) -> list[str]:
        impedances = [self.impedance_name(stack) for stack in self.used if stack < self.survey.named]
        deviations = [f"{name}_std" for name in CORE if self.has_uncertainty]
        return ["ai", *impedances, "vp", "vs", "density", *deviations]

    @property
    def attribute_outputs(self) -> list[str]:
        return [*ELASTIC_ATTRIBUTES, *(["trend_distance"] if self.interpreter.ei_trend else [])]

    @property
    def class_outputs(self) -> list[str]:
        return ["class", "hydrate_saturation", *(PROBABILITIES if self.has_uncertainty else ())]

    @lazy
    def all_outputs(self) -> list[str]:
        keys = self.survey.keys[: self.survey.named]
        return [
            *self.standard_outputs,
            *self.attribute_outputs,
            *self.class_outputs,
            *(name for name in self.indicator_needs if not self.lacking_angle(name)),
            *(f"background_{name}" for name in CORE),
            *(f"{kind}_{key}" for kind in ("stack", "synthetic", "residual") for key in keys),
        ]

    def outputs_for(self, recipe: Recipe) -> list[str]:
        if recipe.outputs is None:
            wanted = recipe.interpretation
            return (
                self.standard_outputs
                + self.attribute_outputs * wanted.attributes
                + self.class_outputs * wanted.classify
            )
        for name in recipe.outputs:
            if name in self.indicator_needs and (cause := self.lacking_angle(name)):
                raise InputError(f"The output {name} {cause}.")
            if name not in self.all_outputs:
                raise InputError(f"This recipe has no output “{name}”. {suggestion(name, self.all_outputs)}")
        return list(dict.fromkeys(recipe.outputs))


def with_margin(survey: Survey, margin_ms: float) -> slice:
    """Traces just outside the window still tell about what is inside it."""
    span, margin = survey.window.span, int(np.ceil(margin_ms / survey.axis.step))
    return slice(max(span.start - margin, 0), min(span.stop + margin, survey.axis.count))
