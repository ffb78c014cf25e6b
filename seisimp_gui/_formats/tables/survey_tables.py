"""Horizons, stacking-velocity picks and wavelets, in and out."""

from pathlib import Path

import numpy as np

from ..._engine.wavelets import Wavelet
from ..._errors import InputError
from ..._model.sources import TableSource
from ..._model.survey import Geometry, Horizon, Points, VelocityPicks
from ..text import reading
from ..units import LENGTH, SPEED, TIME, standard_unit, to_internal
from ..writing import write_csv
from .mapped_table import MappedTable, as_points, column_role
from .table import Column


def read_horizon(source: TableSource, geometry: Geometry | None = None) -> Horizon:
    """With a survey's geometry, a horizon that misses it is refused."""
    with reading(source.file):
        table = MappedTable("horizon", source)
        if table.column("depth", "tvdss", "tvd") and not table.column("twt", "time", "z"):
            raise InputError("the horizon is in depth, not time. Export it in two-way time.")
        column = table.require("twt", "time", "owt", "z")
        if standard_unit(column.unit) in LENGTH:
            raise InputError(f"the horizon is in depth ({column.unit}), not time. Export it in two-way time.")
        place, time = table.points(), table.two_way_times(column)
        picked = np.isfinite([time, *place.values()]).all(axis=0) & (np.abs(time) < 30000)
        if (time[picked] == 0).any() and np.median(time[picked]) > 10:
            picked &= time != 0
        if not picked.any():
            raise InputError("no row has both a place and a time.")
        if not picked.all():
            table.notices.append(f"{np.sum(~picked)} points with no pick were skipped.")
        points = as_points(place, picked)
        if geometry is not None:
            _check_overlap(points, geometry, table.notices)
        return Horizon(points, time[picked], tuple(table.notices))


def _check_overlap(points: Points, geometry: Geometry, notices: list[str]) -> None:
    found = points.locations(geometry)
    if found is None:
        raise InputError(
            f"its points cannot be placed on the seismic ({geometry.outline()}). Give them by line numbers."
        )
    if (found < 0).all():
        swapped = Points(points.crossline, points.inline).locations(geometry)
        hint = (
            "Inline and crossline seem swapped."
            if swapped is not None and (swapped >= 0).any()
            else "Check its columns."
        )
        raise InputError(f"every point lies outside the seismic ({geometry.outline()}). {hint}")
    if (found < 0).any():
        notices.append(f"{np.sum(found < 0):,} of its {len(found):,} points lie outside the seismic.")


def write_horizon(path: Path, geometry: Geometry, twt: np.ndarray) -> None:
    picked = np.isfinite(twt) & geometry.placed
    lines = {"Inline": geometry.inline, "Crossline": geometry.crossline}
    columns = ({"CDP": geometry.crossline} if geometry.numbered_by_cdp else lines) | {"TWT (ms)": np.round(twt, 3)}
    write_csv(path, {title: values[picked] for title, values in columns.items()})


def read_velocity_picks(source: TableSource, plain_dix: bool = True, kind: str = "auto") -> VelocityPicks:
    """With `plain_dix`, picks that no real interval velocity fits are refused."""
    with reading(source.file):
        table = MappedTable("velocities", source)
        place, time = table.points(fill_down=True), table.two_way_times(table.require("twt", "time", "owt", "z"))
        roles = ("interval_velocity", "velocity") if kind == "interval" else ("velocity", "interval_velocity")
        column = table.require(*roles)
        velocity, are_interval = _velocities(table, column), kind == "interval"
        if kind == "auto" and column_role(column) == "interval_velocity":
            are_interval = True
            table.notices.append(f"{column.name} was read as interval velocities.")
        complete = np.flatnonzero(
            np.isfinite([time, velocity, *place.values()]).all(axis=0) & (time >= 0) & (time < 30000)
        )
        if len(complete) < len(time):
            table.notices.append(f"{len(time) - len(complete)} incomplete picks were skipped.")
        if not len(complete):
            raise InputError("no row has a place, a time and a velocity.")
        function = np.unique(np.transpose(list(place.values()))[complete], axis=0, return_inverse=True)[1].ravel()
        first = np.unique(np.c_[function, time[complete]], axis=0, return_index=True)[1]
        if len(first) < len(complete):
            table.notices.append(f"{len(complete) - len(first)} picks that repeat a time were dropped.")
        rows, function = complete[first], function[first]
        lines, time, velocity = np.array(table.table.lines)[rows], time[rows], velocity[rows]
        if len(odd := np.flatnonzero((velocity < 100) | (velocity > 9500))):
            raise InputError(f"line {lines[odd[0]]} has a velocity of {velocity[odd[0]]:g} m/s. Correct that pick.")
        impossible = np.flatnonzero((np.diff(velocity**2 * time) <= 0) & (np.diff(function) == 0)) + 1
        if plain_dix and not are_interval and len(impossible):
            at = impossible[0]
            raise InputError(
                f"no real interval velocity fits the pick of {velocity[at]:g} "
                f"m/s at {time[at]:g} ms (line {lines[at]}). "
                "Correct it, or choose the constrained Dix conversion."
            )
        return VelocityPicks(as_points(place, rows), function, time, velocity, tuple(table.notices), are_interval)


def _velocities(table: MappedTable, column: Column) -> np.ndarray:
    values, stated = table.numbers(column), table.stated_unit(column, SPEED)
    slowest = np.nanpercentile(values, 5)
    fitting = [unit for unit in (stated, "m/s", "km/s", "ft/s") if unit and 100 < slowest * SPEED[unit] < 4700]
    unit = next(iter(fitting), stated or "m/s")
    if unit != stated:
        fault = f"is labelled {stated}, which does not fit its values" if stated else "has no unit"
        table.notices.append(f"{column.name} {fault}, and was read in {unit}.")
    return to_internal(values, unit)


def read_wavelet(file: str) -> tuple[Wavelet, tuple[str, ...]]:
    """A table of time and amplitude, with notices."""
    with reading(file):
        table = MappedTable("wavelet", TableSource(file=file))
        column = table.require("time", "twt")
        time, amplitude = table.numbers(column), table.table.numbers(table.require("amplitude"))
        if not (5 <= len(time) <= 20001 and np.isfinite([time, amplitude]).all() and amplitude.any()):
            raise InputError("a wavelet needs 5 to 20,001 rows, each with a time and an amplitude.")
        unit = table.stated_unit(column, TIME)
        if unit is None:
            unit = "s" if np.ptp(time) < 5 else "ms"
            table.notices.append(f"{column.name} has no unit, and was read in {unit}.")
        time = to_internal(time, unit)
        step = (time[-1] - time[0]) / (len(time) - 1)
        if not 0.01 <= step <= 16 or np.abs(np.diff(time) - step).max() > 0.02 * step:
            raise InputError("the wavelet's times must rise in equal steps of 0.01 to 16 ms.")
        if not time[0] < 0 < time[-1]:
            time = time - time[len(time) // 2]
            table.notices.append("The times do not straddle zero, so the middle sample was taken as time zero.")
        return Wavelet.from_samples(time, amplitude / np.abs(amplitude).max()), tuple(table.notices)


def write_wavelet(path: Path, wavelet: Wavelet) -> None:
    write_csv(path, {"Time (ms)": wavelet.times, "Amplitude": wavelet.samples})
