"""A whole run: calibration, the wells, every trace, and the files. The window and the command line both call this."""

import hashlib
import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._errors import InputError
from ..._formats.writing import refuse_inputs, safe_file_names, write_text, writing
from ..._model.recipe import Recipe
from ..._model.results import Outcome
from ..._version import __version__
from ..inputs.files import files_of, fingerprint
from ..inversion.calibration import Calibration, calibrate
from ..inversion.validation import with_blind
from ..inversion.well_results import outcome_of
from ..monitor import Monitor
from ..recipes import save_recipe
from .cluster import connect, run_on_cluster
from .local import run_locally
from .log_export import LogExport, default_quantities, export_well
from .qc_file import QC_FILE, qc_table
from .volumes import UnfinishedVolumes, VolumeJob

RECIPE_FILE = "recipe.toml"


class Started(NamedTuple):
    """Delivered to the monitor once the wells are inverted, as the volumes begin to fill."""

    calibration: Calibration
    outcome: Outcome
    volumes: UnfinishedVolumes


class Finished(NamedTuple):
    calibration: Calibration
    outcome: Outcome
    outputs: list[str]
    fingerprints: dict[str, str]


def used_files(recipe: Recipe) -> list[str]:
    """The files that a run reads. Items that are switched off, and stored wavelets, do not count."""
    needed = {recipe.window_top, recipe.window_base, recipe.sea_floor, *(h.ps_of for h in recipe.horizons if h.use)}
    horizons = [horizon for horizon in recipe.horizons if horizon.use or horizon.name in needed]
    parts = [
        *recipe.used_wells,
        *recipe.used_stacks,
        *horizons,
        recipe.velocities,
        recipe.ps_velocities,
        recipe.registration,
    ]
    return list(dict.fromkeys(file for part in parts if part is not None for file in files_of(part)))


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Keep a second run out of an output folder."""
    from filelock import FileLock, Timeout

    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".lock", timeout=0)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(f"Another run is writing to {folder}. Wait for it, or choose another folder.") from None
    try:
        yield
    finally:
        lock.release()


def run_recipe(
    recipe: Recipe,
    out: Path,
    monitor: Monitor | None = None,
    scheduler: str | None = None,
    protected: Sequence[Path] = (),
) -> Finished:
    """Write the results to `out`. A run that was stopped there resumes. `protected` files are never overwritten."""
    monitor = monitor or Monitor()
    with ExitStack() as stack:
        if scheduler:
            monitor.step("Connecting to the cluster")
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        fingerprints = {file: fingerprint(file) for file in used_files(recipe)}
        calibration = calibrate(recipe, monitor)
        outputs = calibration.plan.outputs_for(recipe)
        outcome = outcome_of(calibration, monitor)
        if recipe.blind_wells:
            outcome = with_blind(outcome, recipe, monitor)
        las_files = [f"{stem}.las" for stem in safe_file_names([well.name for well in outcome.wells])]
        files = [*(f"{name}.sgy" for name in outputs), *las_files, RECIPE_FILE, QC_FILE]
        inputs: list[str | Path] = [*files_of(recipe), *protected]
        refuse_inputs((out / name for name in files), inputs)
        stack.enter_context(exclusive(out))
        job = VolumeJob.of(calibration.plan, outputs)
        identity = [__version__, recipe.model_dump_json(), fingerprints, job.block_traces]
        remarks = [f"METHOD {outcome.method} {outcome.impedance}", outcome.normalisation.partition(";")[0]]
        volumes = UnfinishedVolumes(out, job, hashlib.sha256(json.dumps(identity).encode()).hexdigest(), remarks)
        monitor.deliver(Started(calibration, outcome, volumes))
        _fill(volumes, client, monitor)
        monitor.step("Writing the logs")
        for well, name in zip(outcome.wells, las_files):
            export_well(volumes.path(name), well, outcome, LogExport(quantities=default_quantities(well, outputs)))
        save_recipe(recipe, volumes.path(RECIPE_FILE), out)
        write_text(volumes.path(QC_FILE), json.dumps(qc_table(outcome, files[:-1]), indent=2, ensure_ascii=False))
        _publish(volumes, out, dict(zip(files, [*outputs, *files[len(outputs) :]])), inputs)
    return Finished(calibration, outcome, outputs, fingerprints)


def _fill(volumes: UnfinishedVolumes, client: Any, monitor: Monitor) -> None:
    job, text = volumes.job, "Resuming the inversion" if volumes.done.any() else "Inverting the traces"
    with closing(run_on_cluster(volumes, client) if client else run_locally(volumes)) as blocks:
        for _ in blocks:
            monitor.step(text, min(int(np.count_nonzero(volumes.done)) * job.block_traces, job.traces), job.traces)


def _publish(volumes: UnfinishedVolumes, out: Path, files: dict[str, str], inputs: list[str | Path]) -> None:
    """qc.json goes first and comes back last: a folder without it is not a whole result."""
    with writing(out):
        earlier = _earlier_files(out)
        (out / QC_FILE).unlink(missing_ok=True)
        kept = {Path(path).resolve() for path in inputs}
        for path in earlier:
            if path.resolve() not in kept:
                path.unlink(missing_ok=True)
        for name, unfinished in files.items():
            volumes.path(unfinished).replace(out / name)
        shutil.rmtree(volumes.folder, ignore_errors=True)


def _earlier_files(out: Path) -> list[Path]:
    """What an earlier run wrote here, which must not pass for part of this one."""
    try:
        names = json.loads((out / QC_FILE).read_text("utf-8"))["files"]
        return [out / name for name in names if Path(name).name == name and name.endswith((".sgy", ".las"))]
    except (OSError, ValueError, KeyError, TypeError):
        return []
