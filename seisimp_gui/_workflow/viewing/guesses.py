"""First guesses about a file, for the user to confirm: what it holds, and the stacks to make of it."""

import re
from pathlib import Path

import numpy as np

from ..._errors import InputError
from ..._formats.segy.file import SegyFile
from ..._formats.tables.column_roles import curve_rank, table_role
from ..._formats.tables.table import read_table
from ..._formats.text import reading
from ..._model.sources import SEGY_SUFFIXES, TableSource

_USUAL_ANGLES = {"near": (5.0, 15.0), "mid": (15.0, 25.0), "far": (25.0, 35.0)}


def suggested_stacks(file: SegyFile) -> list[tuple[str, float, float, str]]:
    """Names, angles and modes to start from: near and far of gathers, or what the name and text header hint at."""
    words = set(re.split(r"[\W_]+", file.path.stem.lower()))
    mode = "ps" if "ps" in words else "pp"
    if file.offsets is not None:
        widest = float(np.abs(file.offsets).max()) if np.abs(file.offsets).max() <= 90 else 40.0
        return [
            ("near", round(0.08 * widest), round(0.35 * widest), mode),
            ("far", round(0.62 * widest), round(0.9 * widest), mode),
        ]
    name = next((word for word in (*_USUAL_ANGLES, "full") if word in words and mode == "pp"), file.path.stem[:40])
    stated = re.search(r"(\d{1,2})\s*(?:-|to|_)\s*(\d{1,2})\s*deg", f"{file.header.text} {file.path.stem}".lower())
    angles = (
        (float(stated[1]), float(stated[2]))
        if stated
        else _USUAL_ANGLES.get(name, (5.0, 25.0) if mode == "ps" else (0.0, 0.0))
    )
    return [(name, *angles, mode)]


def guess_kind(file: str) -> str:
    """What a dropped file seems to be: "seismic", "logs", or a kind of table. The user may say otherwise."""
    path = Path(file)
    if path.suffix.lower() in SEGY_SUFFIXES:
        return "seismic"
    try:
        with reading(file):
            names = (
                []
                if path.suffix.lower() == ".las"
                else [column.name for column in read_table(TableSource(file=file)).columns]
            )
    except InputError:
        return "logs"
    roles = set(map(table_role, names))
    by_columns = {
        "tops": "name" in roles and bool(roles & {"md", "depth"}),
        "deviation": "inclination" in roles,
        "velocities": "velocity" in roles
        and bool(roles & {"twt", "time"})
        and not roles & {"md", "tvd", "tvdss", "depth"},
        "logs": any(
            curve_rank(role, name) is not None for role in ("vp", "vs", "density", "gamma_ray") for name in names
        ),
        "wavelet": "amplitude" in roles and "time" in roles and len(names) == 2,
        "checkshots": bool(roles & {"twt", "owt", "time"} and roles & {"md", "tvd", "tvdss", "depth"}),
        "horizon": bool(roles & {"inline", "cdp", "x"}),
    }
    hints = {
        "checkshots": "check|shot|td",
        "deviation": "dev|path|survey",
        "tops": "top|marker",
        "velocities": "vel|nmo",
        "wavelet": "wav",
    }
    by_name = (kind for kind, hint in hints.items() if names and re.search(hint, path.stem.lower()))
    untitled = "horizon" if names and names[0].startswith("Column") else "logs"
    return next((kind for kind, fits in by_columns.items() if fits), None) or next(by_name, untitled)
