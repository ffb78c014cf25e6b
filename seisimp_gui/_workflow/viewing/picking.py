"""Picking a horizon on a section, and tracking it along the line or over the survey."""

from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ..._engine.tracking import Event, snap, track
from ..._errors import InputError
from ..._formats.tables.survey_tables import write_horizon
from ..._model.sources import HorizonSpec
from ..inputs.files import horizon_picks
from ..monitor import Monitor
from .layers import Layer
from .sections import Course, Line, course_of

_SNAP_MS, _TRACK_WINDOW_MS = 10.0, 20.0


class Pick(NamedTuple):
    inline: int
    crossline: int
    time: float
    event: Event
    reach: Literal["point", "line", "survey"]


def pick_horizon(
    layer: Layer, line: Line, pick: Pick, existing: HorizonSpec | None, path: Path, monitor: Monitor
) -> int:
    """Write the horizon with the new picks to `path`, and return how many there are."""
    geometry, axis = layer.geometry, layer.axis
    times = np.full(len(geometry), np.nan) if existing is None else horizon_picks(existing, geometry).astype(float)
    new = np.full(len(geometry), np.nan)

    def follow(course: Course, seed: int, time: float, reach: int, whole: bool) -> None:
        section = np.nan_to_num(layer.read(course.locations, monitor.check))
        picks = np.full(len(section), np.nan)
        picks[seed] = snap(
            section[seed], float(np.clip(axis.position(np.array(time)), 0, axis.count - 1)), pick.event, reach
        )
        if whole:
            picks = track(section, seed, picks[seed], pick.event, max(round(_TRACK_WINDOW_MS / axis.step), 3))
        found = np.isfinite(picks) & (course.locations >= 0)
        new[course.locations[found]] = axis.start + axis.step * picks[found]

    course = course_of(line, geometry, 10**6)
    seed = int(np.argmin(np.hypot(course.inline - pick.inline, course.crossline - pick.crossline)))
    if course.locations[seed] < 0:
        raise InputError("There is no trace there to pick on.")
    follow(course, seed, pick.time, max(round(_SNAP_MS / axis.step), 2), pick.reach != "point")
    seeds = np.flatnonzero(np.isfinite(new) & (pick.reach == "survey" and not geometry.is_line))
    for done, location in enumerate(seeds):
        monitor.step("Tracking the horizon", done, len(seeds))
        across = (
            Line("inline", geometry.inline[location])
            if line.kind == "crossline"
            else Line("crossline", geometry.crossline[location])
        )
        crossing = course_of(across, geometry, 10**6)
        follow(crossing, int(np.argmax(crossing.locations == location)), new[location], 1, True)
    write_horizon(path, geometry, np.where(np.isfinite(new), new, times))
    return int(np.isfinite(new).sum())
