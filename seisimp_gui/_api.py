"""The public interface: thin, stable faces on the private layers."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

# The command sets NumPy's threads before it is loaded, and --help needs none of it.
if TYPE_CHECKING:
    import numpy as np

FilePath = str | PathLike[str]


@dataclass(frozen=True, eq=False)
class Well:
    """Logs on ascending measured depth (m). Velocities are in m/s, density in g/cm³; absent logs are None."""

    name: str
    depth: np.ndarray
    vp: np.ndarray | None
    vs: np.ndarray | None
    density: np.ndarray | None
    notices: list[str]


def read_well(path: FilePath, *more_paths: FilePath) -> Well:
    """Read LAS, text or xlsx logs. Several files of one well are merged on depth."""
    from ._formats.logs.wells import read_logs
    from ._model.sources import TableSource

    logs = read_logs([TableSource.model_construct(file=fspath(each)) for each in (path, *more_paths)])
    return Well(logs.name, logs.depth, logs.vp, logs.vs, logs.density, list(logs.notices))


class Seismic:
    """A SEG-Y file in time, from `open_seismic`.

    `times` is in ms. `inline`, `crossline`, `x` and `y` hold one value for each trace, and coordinates are NaN where
    the file has none. A 2-D line has inline 1, and its CDPs as crosslines.
    """

    def __init__(self, path: FilePath) -> None:
        from ._formats.segy.file import open_in_time

        self._file = file = open_in_time(fspath(path))
        each = slice(None) if file.location is None else file.location
        self.times: np.ndarray = file.axis.times
        self.inline: np.ndarray = file.geometry.inline[each]
        self.crossline: np.ndarray = file.geometry.crossline[each]
        self.x: np.ndarray = file.geometry.x[each]
        self.y: np.ndarray = file.geometry.y[each]
        self.notices: list[str] = list(file.notices)

    def read(self, start: int, stop: int) -> np.ndarray:
        """Traces `start:stop` in file order, as float32 traces by samples. Dead traces are zero."""
        import numpy as np

        return self._file.samples(np.arange(*slice(start, stop).indices(len(self.inline))))


def open_seismic(path: FilePath) -> Seismic:
    """Read a SEG-Y file's headers. Samples are read on request."""
    return Seismic(path)


def run(recipe: FilePath | Mapping[str, Any], out: FilePath, *, scheduler: str | None = None) -> dict[str, Any]:
    """Invert as `seisimp run` does, and return the contents of qc.json.

    `recipe` is a TOML file, or a dictionary with the same keys whose paths are relative to the current folder.
    For a recipe with a study, the contents of study.json are under "study".
    """
    from ._workflow.recipes import load_recipe, parse_recipe
    from ._workflow.runs.qc_file import QC_FILE
    from ._workflow.runs.run import run_recipe
    from ._workflow.study.files import SUMMARY_FILE, write_study

    folder, found = Path(out), {}
    protected = [] if isinstance(recipe, Mapping) else [Path(recipe)]
    parsed = parse_recipe(dict(recipe), Path.cwd()) if isinstance(recipe, Mapping) else load_recipe(Path(recipe))
    if parsed.study is not None:
        write_study(parsed, folder, protected=protected)
        found["study"] = json.loads((folder / SUMMARY_FILE).read_text("utf-8"))
    if not parsed.is_study_only:
        run_recipe(parsed, folder, scheduler=scheduler, protected=protected)
        found |= json.loads((folder / QC_FILE).read_text("utf-8"))
    return found


def write_demo(folder: FilePath) -> Path:
    """Write the synthetic demo survey as LAS, SEG-Y and text files, and return the path of its recipe."""
    from ._workflow.demo import survey

    return survey.write_demo(Path(folder))
