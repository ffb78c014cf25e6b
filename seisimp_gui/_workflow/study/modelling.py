"""Data modelled from one well, and the methods run on it: in Lee's own set-up, or through exact Zoeppritz."""

import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._engine import logs as upscaling
from ..._engine.impedances import elastic_impedance
from ..._engine.lazy import lazy
from ..._engine.reflectivity import AngleRange
from ..._engine.sampling import Axis, correlation, lowpass, rms
from ..._engine.wavelets import ricker
from ..._errors import InputError
from ..._formats.segy.export import write_volume
from ..._model.recipe import BackgroundSpec, Recipe, StudySpec
from ..._model.sources import StackSpec
from ..._model.survey import Geometry
from ..fitting.rock_physics import RockPhysics, complete_logs, rock_physics_of
from ..fitting.statistics import Statistics
from ..inputs.wells import PreparedWell, prepare_well
from ..inversion.calibration import calibrate
from ..inversion.well_results import well_result
from ..methods import METHODS
from ..methods.scene import Example, Physics, Scene
from ..monitor import Monitor
from ..recipes import options_for

BACKGROUND, PREDICTION = "background alone", "prediction alone"
SETUP_LABELS = {
    "zoeppritz": "Synthetic stacks from exact Zoeppritz with a wavelet; scores are in-sample.",
    "lee": "Lee's set-up: EI logs made with the equation that is then inverted, "
    "and no wavelet. It flatters the methods.",
}
_STEP_MS, _PAD_MS, _HALF_RANGE_DEG = 2.0, 200.0, 5.0
_SWEEPS = {
    ("noise", "zoeppritz"): (2, 5, 10, 20, 40),
    ("noise", "lee"): (0, 0.5, 1, 2, 4),
    ("angle", "zoeppritz"): (22, 26, 30, 35, 40, 45),
    ("angle", "lee"): (22, 26, 30, 35, 40, 45),
}


@dataclass(frozen=True, eq=False)
class StudyWell:
    """A well with a shear log, in Backus cells of half a millisecond, from the top of its logs to their base."""

    recipe: Recipe
    well: PreparedWell
    physics: RockPhysics

    @classmethod
    def of(cls, recipe: Recipe, name: str | None) -> "StudyWell":
        spec = (
            recipe.item("wells", name) if name else next((w for w in recipe.wells if prepare_well(w).has_shear), None)
        )
        if spec is None:
            raise InputError(
                f"There is no well “{name}” to study." if name else "A study needs a well with a shear log. Import one."
            )
        spec = spec.changed(use=True, tie="none", trace=None, composite_radius=0)
        alone = Recipe(
            wells=(spec,),
            impedance=recipe.impedance,
            options=recipe.options,
            rock_physics=recipe.rock_physics,
            background=BackgroundSpec(
                cutoff_hz=recipe.background.cutoff if recipe.background.source == "wells" else None
            ),
        )
        well = prepare_well(spec)
        if not well.has_shear:
            raise InputError(
                f"Well {spec.name} has no shear log, so there is no true Vs to study against. Choose another."
            )
        if np.ptp(well.twt[np.isfinite(well.rock[1])]) < 60:
            raise InputError(
                f"The shear log of well {spec.name} spans less than 60 ms, which is too short for a study."
            )
        return cls(alone, well, rock_physics_of(alone))

    @lazy
    def axis(self) -> Axis:
        first, last = self.well.twt[np.isfinite(self.well.rock[1])][[0, -1]]
        step = _STEP_MS / upscaling.OVERSAMPLING
        return Axis(float(np.ceil(first)), step, int((last - np.ceil(first)) / _STEP_MS) * upscaling.OVERSAMPLING)

    @lazy
    def ln_rock(self) -> np.ndarray:
        coarse = Axis(self.axis.start, _STEP_MS, self.axis.count // upscaling.OVERSAMPLING)
        return upscaling.backus(self.well.twt, complete_logs(self.well, self.physics.for_logs).rock, coarse)

    @lazy
    def background(self) -> np.ndarray:
        return lowpass(self.ln_rock, self.recipe.background.cutoff, self.axis.step)

    @lazy
    def md(self) -> np.ndarray:
        return np.interp(self.axis.times, self.well.twt, self.well.md)

    @property
    def logged_rock(self) -> np.ndarray:
        """Vp, Vs and density at the logs' own samples, where all three were measured."""
        return self.well.rock[:, self.logged]

    @property
    def logged(self) -> np.ndarray:
        whole = np.isfinite(self.well.rock).all(axis=0)
        if whole.sum() < 20:
            raise InputError(f"Well {self.well.name} has too few depths with Vp, Vs and density all logged.")
        return whole


class Row(NamedTuple):
    """One method's Vp, Vs and density along the well, and its RMS errors in percent."""

    method: str
    rock: np.ndarray
    vs_error: float
    density_error: float
    ai_error: float
    vs_correlation: float


@dataclass(frozen=True, eq=False)
class Study:
    """`rows` are ranked by Vs error. `sweep` holds each method's Vs error at each of `sweep_values`."""

    well: str
    spec: StudySpec
    md: np.ndarray
    truth: np.ndarray
    rows: list[Row]
    notices: list[str]
    sweep_values: tuple[float, ...] = ()
    sweep: dict[str, list[float]] = field(default_factory=dict)


def _row(method: str, ln_rock: np.ndarray, ln_truth: np.ndarray, scored_hz: float, step: float) -> Row:
    vp, vs, density = lowpass(ln_rock - ln_truth, scored_hz, step)
    fit = correlation(*lowpass(np.array([ln_rock[1], ln_truth[1]]), scored_hz, step))
    return Row(method, np.exp(ln_rock), 100 * rms(vs), 100 * rms(density), 100 * rms(vp + density), fit)


def _noise_share(spec: StudySpec) -> float:
    default = 10 if spec.setup == "zoeppritz" or spec.noise_on == "reflectivity" else 1
    return (default if spec.noise_pct is None else spec.noise_pct) / 100


def lee_ei_logs(well: StudyWell, spec: StudySpec) -> tuple[list[float], np.ndarray]:
    """Three angles, and ln EI at each by eq. 1a, with the noise and bias of `spec`."""
    angles = [0.0, spec.far_deg / 2, spec.far_deg]
    ln_ei = np.log([elastic_impedance(np.exp(well.ln_rock), angle) for angle in angles])
    noise = _noise_share(spec) * np.random.default_rng(spec.seed).normal(size=ln_ei.shape)
    if spec.noise_on == "reflectivity":
        drift = np.cumsum(noise * np.diff(ln_ei).std(axis=1, keepdims=True), axis=1)
        noise = drift - lowpass(drift, well.recipe.background.cutoff, well.axis.step)
    return angles, ln_ei + noise + np.log1p([0, 0, spec.bias_pct / 100])[:, None]


def invert_lee_logs(well: StudyWell, spec: StudySpec, name: str, **changes: Any) -> np.ndarray:
    """ln(Vp, Vs, density) by one of Lee's methods, with his constants, from the EI logs."""
    method = METHODS[name]
    angles, ln_ei = lee_ei_logs(well, spec)
    chosen = [0, 1, 2] if method.least_pp == 3 else [0, 2]
    empty = np.empty(0)
    statistics = Statistics(
        tuple(AngleRange(angles[at], angles[at]) for at in chosen), (), empty, empty, (), well.background, empty
    )
    cutoff = well.recipe.background.cutoff
    physics = Physics(
        well.axis, cutoff, well.axis.nyquist, statistics, len(chosen), well.physics.model, well.well.water_depth or 0
    )
    scene = Scene(physics, well.background[:, None], lambda _: empty)
    for stack, at in enumerate(chosen):
        scene.impedances[stack] = (ln_ei[at] - np.log(elastic_impedance(np.exp(well.background), angles[at])))[None]
    paper = {"normalisation": "lee", "k_smoothing_ms": 1.5, "fit": "stacks", "damping": None if spec.damped else 0.0}
    options = options_for(well.recipe, name)
    options = options.changed(
        **{key: value for key, value in (paper | changes).items() if key in type(options).model_fields}
    )
    truth = well.ln_rock - well.background
    example = Example(scene, truth, np.ones(truth.shape, bool), np.zeros(well.axis.count, int))
    solved = method.calibrate(physics, options, lambda: [example])(scene)
    return well.background + np.array([solved.vp, solved.vs, solved.density])[:, 0]


def _lee_study(well: StudyWell, spec: StudySpec, methods: list[str], monitor: Monitor) -> Study:
    usable = [name for name in methods if name.startswith(("ei-", "avo-"))]
    results = {BACKGROUND: well.background, PREDICTION: invert_lee_logs(well, spec, "ei-sequential", damping=1000)}
    for name in usable:
        monitor.check()
        results[name] = invert_lee_logs(well, spec, name)
    rows = [_row(name, rock, well.ln_rock, 10 * well.axis.nyquist, well.axis.step) for name, rock in results.items()]
    skipped = [name for name in methods if name not in usable]
    notices = [f"{' and '.join(skipped)} work on stacks, so they run only in the Zoeppritz set-up."] if skipped else []
    return Study(well.well.name, spec, well.md, np.exp(well.ln_rock), rows, notices)


def _write_stacks(well: StudyWell, spec: StudySpec, folder: Path) -> dict[str, StackSpec]:
    pad = round(_PAD_MS / well.axis.step)
    axis = Axis(well.axis.start - _PAD_MS, _STEP_MS, (well.axis.count + 2 * pad) // upscaling.OVERSAMPLING)
    middles = {
        "near": spec.near_deg,
        "mid": (spec.near_deg + spec.far_deg) / 2,
        "far": spec.far_deg,
        "ps": spec.far_deg / 2,
    }
    # Interfaces lie half a cell below the cells' centres.
    wavelet = ricker(spec.peak_hz, well.axis.step).rotated(0, well.axis.step / 2)
    one = np.ones(1, int)
    stacks = {}
    for seed, (name, middle) in enumerate(middles.items()):
        half = min(_HALF_RANGE_DEG, middle)
        angles = AngleRange(middle - half, middle + half, "ps" if name == "ps" else "pp")
        clean = wavelet.convolve(np.pad(angles.exact(well.ln_rock), (pad, pad + 1)))[:: upscaling.OVERSAMPLING]
        white, coloured = np.random.default_rng([spec.seed, seed]).normal(size=(2, axis.count))
        coloured = ricker(spec.peak_hz, _STEP_MS).convolve(coloured)
        level = _noise_share(spec) * clean[round(_PAD_MS / _STEP_MS) : -round(_PAD_MS / _STEP_MS)].std()
        trace = clean + level * (0.95 * coloured / coloured.std() + 0.3 * white)
        path = folder / f"{name}.sgy"
        write_volume(path, axis, Geometry(one, one, 1.0 * one, 1.0 * one, one > 0), trace[None], ["SYNTHETIC"])
        time = "pp" if name == "ps" else None
        stacks[name] = StackSpec(
            name=name,
            file=str(path),
            angles=(angles.low, angles.high),
            mode=angles.mode,
            time=time,
            wavelet=f"ricker:{spec.peak_hz}",
        )
    return stacks


def _zoeppritz_study(well: StudyWell, spec: StudySpec, methods: list[str], monitor: Monitor) -> Study:
    """The stacks go through files and the ordinary calibration, so this is the very code that inverts a survey."""
    rows = []
    with tempfile.TemporaryDirectory(prefix="seisimp-study-") as scratch:
        stacks = _write_stacks(well, spec, Path(scratch))
        for name in ("acoustic", *(name for name in methods if name != "acoustic")):
            monitor.check()
            method, options = METHODS[name], options_for(well.recipe, name)
            changes = {"damping": 0.0 if spec.damped is False else None, "fit": "stacks", "velocity_product": "logs"}
            options = options.changed(
                **{key: value for key, value in changes.items() if key in type(options).model_fields}
            )
            chosen = ["near", "far", *["mid"] * (method.least_pp == 3), *["ps"] * method.least_ps]
            recipe = well.recipe.changed(
                method=name,
                stacks=[stacks[key] for key in chosen],
                options=well.recipe.options | {name: options.model_dump()},
                window_ms=(well.axis.start, well.axis.end),
            )
            calibration = calibrate(recipe)
            # The bias comes after the calibration, which would otherwise scale it away.
            readers = tuple(
                replace(r, gain=1 + spec.bias_pct / 100 * (r.spec.name == "far")) for r in calibration.plan.readers
            )
            result = well_result(replace(calibration.plan, readers=readers), calibration.ties.wells[0], "in-sample")
            inside = result.in_window
            found = {
                v: np.log([result.curves[q][v][inside] for q in ("vp", "vs", "density")])
                for v in ("inverted", "background")
            }
            truth = calibration.ties.wells[0].timed.ln_rock[:, inside]
            if name == "acoustic":
                rows.append(_row(BACKGROUND, found["background"], truth, 2 * spec.peak_hz, _STEP_MS))
            rows.append(
                _row(PREDICTION if name == "acoustic" else name, found["inverted"], truth, 2 * spec.peak_hz, _STEP_MS)
            )
    return Study(well.well.name, spec, result.md[inside], np.exp(truth), rows, [])


def study_methods() -> list[str]:
    """`acoustic` is not among them: it is the baseline of prediction alone."""
    return [name for name in METHODS if name != "acoustic"]


def run_study(recipe: Recipe, spec: StudySpec, monitor: Monitor | None = None) -> Study:
    monitor = monitor or Monitor()
    well = StudyWell.of(recipe, spec.well)
    methods = study_methods() if spec.methods is None else list(spec.methods)
    run = _lee_study if spec.setup == "lee" else _zoeppritz_study
    values = _SWEEPS.get((spec.sweep, "zoeppritz" if spec.noise_on == "reflectivity" else spec.setup), ())
    monitor.step("Running the study", 0, len(values) + 1)
    study = run(well, spec, methods, monitor)
    study.rows.sort(key=lambda row: row.vs_error)
    for done, value in enumerate(values, 1):
        monitor.step("Running the study", done, len(values) + 1)
        varied = spec.changed(**{"noise_pct" if spec.sweep == "noise" else "far_deg": value})
        for row in run(well, varied, methods, monitor).rows:
            study.sweep.setdefault(row.method, []).append(row.vs_error)
    return replace(study, sweep_values=values)
