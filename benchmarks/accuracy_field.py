"""The parts of the accuracy benchmark that need field data."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from accuracy_table import Table, score_cells

from seisimp_gui._engine.velocities import FASTEST, SLOWEST
from seisimp_gui._model.recipe import Recipe, StudySpec
from seisimp_gui._workflow.inversion.calibration import calibrate
from seisimp_gui._workflow.inversion.well_results import outcome_of
from seisimp_gui._workflow.recipes import load_recipe, parse_recipe
from seisimp_gui._workflow.study.methods import run_study, study_methods
from seisimp_gui._workflow.study.ranking import BACKGROUND, PREDICTION
from seisimp_gui._workflow.viewing.layers import background_source

WELLS = {
    "Blake Ridge": ["blake_ridge/164-995B_sst-brg.dat", "blake_ridge/164-995B_hldt.dat"],
    "Heimdal": ["heimdal/well_2.las"],
    "Volve": ["volve/15_9-19.csv"],
}
SEEDS = range(1, 6)
RIV6_TRACES = 514


def _mean_errors(recipe: Recipe, spec: StudySpec) -> dict[str, np.ndarray]:
    """Each method's Vs, AI and density error, over several draws of the noise: one draw can reorder close methods."""
    errors: dict[str, list[tuple[float, float, float]]] = {}
    for seed in SEEDS:
        for row in run_study(recipe, spec.changed(seed=seed)).rows:
            errors.setdefault(row.method, []).append((row.vs_error, row.ai_error, row.density_error))
    return {method: np.mean(draws, axis=0) for method, draws in errors.items()}


def methods(folder: Path) -> Iterator[Table]:
    recipe = parse_recipe({"wells": [{"name": name, "logs": logs} for name, logs in WELLS.items()]}, folder / "data")
    rows: dict[str, list[str | float]] = {name: [name] for name in (BACKGROUND, PREDICTION, *study_methods())}
    damped = [name for name in study_methods() if name != "bayesian"]
    for well in WELLS:
        usual = _mean_errors(recipe, StudySpec(well=well))
        raw = _mean_errors(recipe, StudySpec(well=well, methods=tuple(damped), damped=False))
        for name, row in rows.items():
            vs, ai, density = usual[name]
            row += [f"{vs:.1f} [{raw[name][0]:.1f}]" if name in damped else vs, ai, density]
    yield Table(
        "RMS error in % on real wells: synthetic stacks, in-sample; undamped Vs in square brackets",
        ["Method", *(title for well in WELLS for title in (f"{well} Vs", "AI", "ρ"))],
        list(rows.values()),
    )


def recipes(folder: Path) -> Iterator[Table]:
    volve, penobscot = (load_recipe(folder / "recipes" / f"{name}.toml") for name in ("volve", "penobscot"))
    rows = []
    for name, recipe in (("Volve", volve), ("Volve", volve.changed(method="bayesian")), ("Penobscot", penobscot)):
        outcome = outcome_of(calibrate(recipe))
        well = outcome.wells[0]
        assert well.tie is not None
        tie = f"{', '.join(f'{fit:.2f}' for fit in well.tie.correlations.values())} ({well.tie.chance:.2f})"
        rows.append([name, recipe.method, f"{outcome.scored_hz:g} Hz", *score_cells(well.scores), tie])
    yield Table(
        "RMS error in % (background alone): field seismic, in-sample",
        ["Case", "Method", "Scored below", "AI", "Vs", "Density", "Tie (chance)"],
        rows,
    )


def dix(folder: Path) -> Iterator[Table]:
    rows = []
    for form in ("plain", "constrained"):
        table = {
            "stacks": [{"name": "line", "file": "RIV6.segy", "angles": [0, 0]}],
            "velocities": {"file": "vnmo_raw_RIV6.dat", "dix": form},
        }
        layer = background_source(parse_recipe(table, folder / "data/riv6")).layer("interval")
        interval = layer.read(np.arange(RIV6_TRACES))
        held = (interval <= SLOWEST + 1) | (interval >= FASTEST - 1)
        rows.append([form, *(f"{v:.0f}" for v in np.percentile(interval, [0, 50, 100])), f"{100 * held.mean():.3f}"])
    yield Table(
        "Interval velocity in m/s from the RIV6 picks: field data, no well to check against",
        ["Dix", "Least", "Median", "Most", "At a bound, %"],
        rows,
    )
