"""A recipe's study, written to files."""

import json
from collections.abc import Sequence
from pathlib import Path

from ..._formats.logs.las_export import LasCurve, write_las
from ..._formats.writing import refuse_inputs, write_csv, write_text
from ..._model.recipe import Recipe
from ..inputs.files import files_of
from ..monitor import Monitor
from .indicators import ImpedanceLogs, LogSet, impedance_logs, log_indicators
from .methods import run_study
from .ranking import SETUP_LABELS, Study
from .well import StudyWell

SUMMARY_FILE = "study.json"
_FILES = (SUMMARY_FILE, "study_vs.csv", "study_impedances.las")


def write_impedance_logs(path: Path, well: str, logs: LogSet, angle: float) -> None:
    curves = [LasCurve("DEPT", "m", "Measured depth", logs.md)]
    for name, values in logs.curves.items():
        description = f"At chi {logs.chi:g} deg" if name == "EEI" else f"At {angle:g} deg"
        curves.append(LasCurve(name, "" if name.startswith("S") else "m/s*g/cm3", description, values))
    write_las(path, well, curves, [])


def write_ranking(path: Path, study: Study) -> None:
    titles = {
        "method": "Method",
        "vs_error": "Vs error (%)",
        "density_error": "Density error (%)",
        "ai_error": "AI error (%)",
    }
    write_csv(path, {title: [getattr(row, key) for row in study.rows] for key, title in titles.items()})


def write_study(recipe: Recipe, out: Path, monitor: Monitor | None = None, protected: Sequence[Path] = ()) -> list[str]:
    """Returns the ranked table as lines of text."""
    assert recipe.study is not None
    summary, curves, logs = (out / name for name in _FILES)
    refuse_inputs([summary, curves, logs], [*files_of(recipe), *protected])
    study, well = run_study(recipe, recipe.study, monitor or Monitor()), StudyWell.of(recipe, recipe.study.well)
    found, choice = log_indicators(well), ImpedanceLogs(angle_deg=recipe.study.far_deg)
    write_impedance_logs(logs, study.well, impedance_logs(well, choice), choice.angle_deg)
    write_csv(
        curves, {"MD (m)": study.md, "measured": study.truth[1]} | {row.method: row.rock[1] for row in study.rows}
    )
    table = {
        "well": study.well,
        "setup": SETUP_LABELS[study.spec.setup],
        "errors_pct": {
            row.method: {"vs": row.vs_error, "density": row.density_error, "ai": row.ai_error} for row in study.rows
        },
        "sweep": {"values": study.sweep_values, "vs_error_pct": study.sweep},
        "indicators": {"vs_over_vp": found.vs_over_vp, "angles": found.angles, "correlations": found.correlations},
        "notices": study.notices,
    }
    write_text(summary, json.dumps(table, indent=2, ensure_ascii=False))
    heading = [
        f"Study of well {study.well}. {SETUP_LABELS[study.spec.setup]}",
        f"{'RMS error':20}{'Vs':>9}{'density':>9}{'AI':>9}",
    ]
    return heading + [
        f"{r.method:20}{r.vs_error:7.1f} %{r.density_error:7.1f} %{r.ai_error:7.1f} %" for r in study.rows
    ]
