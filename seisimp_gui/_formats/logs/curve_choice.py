"""Which of a well's curves are its Vp, Vs, density and gamma ray, and in which units."""

from collections.abc import Mapping

import numpy as np

from ..._errors import InputError
from ..._model.well import Curve, CurveChoice
from ..tables.column_roles import curve_rank
from ..units import standard_unit, to_internal
from .log_units import LIMITS, ROLE_UNITS, plausible_unit

NO_CURVE = "none"
_LABELS = {"density": "density", "vp": "Vp", "vs": "Vs", "gamma_ray": "gamma ray"}


def assign_roles(
    curves: dict[str, Curve], chosen: Mapping[str, str], units: Mapping[str, str], notices: list[str]
) -> tuple[dict[str, np.ndarray], dict[str, CurveChoice]]:
    logs: dict[str, np.ndarray] = {}
    choices: dict[str, CurveChoice] = {}
    medians: dict[str, float] = {}
    for role, label in _LABELS.items():
        names = _candidates(role, curves, chosen.get(role))
        options = []
        for name in names:
            stated, values = curves[name]
            sonic = choices.get("vp") if role == "vs" else None
            likely = sonic.unit if sonic and curves[sonic.name].unit == stated else None
            unit = (
                standard_unit(stated) if name in units else plausible_unit(role, name, stated, values, medians, likely)
            )
            if name in units and unit not in ROLE_UNITS[role]:
                raise InputError(f"“{stated}” is no unit of {label}. Use one of {', '.join(ROLE_UNITS[role])}.")
            if unit:
                log = to_internal(values, unit)
                good = (log > LIMITS[role][0]) & (log < LIMITS[role][1])
                options.append((CurveChoice(name, unit), np.where(good, log, np.nan)))
        if not (options := [option for option in options if np.isfinite(option[1]).any()]):
            if names:
                notices.append(f"{', '.join(names)} holds no plausible {label} in any unit, and was not used.")
            continue
        choice, log = _best(role, options, curves, logs)
        logs[role], choices[role], medians[role] = log, choice, float(np.nanmedian(log))
        notices += _role_notices(label, choice, curves[choice.name], log, [option[0].name for option in options])
    if "vp" in logs and "vs" in logs and (count := np.sum(logs["vs"] > logs["vp"] / 2**0.5)):
        notices.append(f"{count} samples have a Vs too high for their Vp; inversions leave them out.")
    return logs, choices


def _candidates(role: str, curves: dict[str, Curve], chosen: str | None) -> list[str]:
    if chosen == NO_CURVE:
        return []
    if chosen is not None:
        if chosen not in curves:
            raise InputError(f"there is no curve {chosen}. The curves are {', '.join(curves)}.")
        return [chosen]
    ranked = [(rank, name) for name in curves if (rank := curve_rank(role, name)) is not None]
    return [name for _, name in sorted(ranked)]


def _best(
    role: str, options: list[tuple[CurveChoice, np.ndarray]], curves: dict[str, Curve], logs: dict[str, np.ndarray]
) -> tuple[CurveChoice, np.ndarray]:
    """The best-named candidate, unless another is physical at clearly more depths."""

    def merit(choice: CurveChoice, log: np.ndarray) -> float:
        good = log < logs["vp"] / 2**0.5 if role == "vs" and "vp" in logs else np.isfinite(log)
        repaired = standard_unit(curves[choice.name].unit) not in (choice.unit, None)
        return float(good.sum()) * (0.5 if repaired else 1) * (0.01 if np.nanmin(log) == np.nanmax(log) else 1)

    most = max(merit(*option) for option in options)
    return next(option for option in options if merit(*option) >= 0.8 * most)


def _role_notices(label: str, choice: CurveChoice, curve: Curve, log: np.ndarray, candidates: list[str]) -> list[str]:
    notices = []
    if others := [name for name in candidates if name != choice.name]:
        notices.append(f"{choice.name} was taken for {label}, rather than {', '.join(others)}.")
    if standard_unit(curve.unit) != choice.unit and choice.unit != "gAPI":
        fault = f"its stated unit, {curve.unit}, does not fit its values" if curve.unit else "it has no unit"
        notices.append(f"{choice.name} was read in {choice.unit}, as {fault}.")
    if count := np.sum(np.isfinite(curve.values) & np.isnan(log)):
        notices.append(f"{count} values of {choice.name} that no rock can have were taken as gaps.")
    return notices
