"""Small synthetic inputs. SEG-Y is written by segyio and reflectivity comes from PyLops, so neither is our own."""

from pathlib import Path

import numpy as np
import segyio
from pylops.avo.avo import zoeppritz_element
from scipy.signal import butter, filtfilt

from seisimp_gui._model.recipe import Recipe
from seisimp_gui._workflow.recipes import parse_recipe

F = segyio.TraceField
STEP_MS, TOP_MS = 2.0, 200.0


def write_segy(path, traces, step_ms=STEP_MS, words=None, code=5, endian="big", text="", crosslines=None):
    """`words` maps header fields to a value for each trace. By default the traces fill a 25 m grid."""
    traces = np.asarray(traces)
    inline, crossline = np.divmod(np.arange(len(traces)), crosslines or len(traces))
    grid = {
        F.INLINE_3D: inline + 1,
        F.CROSSLINE_3D: crossline + 1,
        F.CDP_X: 500000 + 25 * crossline,
        F.CDP_Y: 6200000 + 25 * inline,
    }
    spec = segyio.spec()
    spec.format, spec.endian, spec.tracecount, spec.samples = (
        code,
        endian,
        len(traces),
        np.arange(traces.shape[1]) * step_ms,
    )
    with segyio.create(str(path), spec) as file:
        file.text[0] = text.ljust(3200).encode()
        file.bin.update({segyio.BinField.Interval: round(1000 * step_ms)})
        for at, trace in enumerate(traces):
            own = {key: int(np.broadcast_to(values, len(traces))[at]) for key, values in (grid | (words or {})).items()}
            file.header[at] = {
                F.TRACE_SAMPLE_COUNT: traces.shape[1],
                F.TRACE_SAMPLE_INTERVAL: round(1000 * step_ms),
                **own,
            }
            file.trace[at] = trace.astype(file.dtype)
    return Path(path)


def read_segy(path):
    with segyio.open(str(path), ignore_geometry=True) as file:
        return file.trace.raw[:]


def ricker(times_ms, peak_hz):
    argument = (np.pi * peak_hz * times_ms / 1000) ** 2
    return (1 - 2 * argument) * np.exp(-argument)


def layered_rock(seed=0, samples=500):
    """Vp, Vs and density of soft beds on a compaction trend, in cells of 1 ms. Every seed has the same trend."""
    random = np.random.default_rng(seed)
    bed = np.cumsum(random.random(samples) < 0.12)
    beds = random.normal(size=(3, bed[-1] + 1))[:, bed]
    stiffness, shear, packing = beds - filtfilt(*butter(4, 6, fs=1000), beds, padtype="even", padlen=samples - 1)
    depth = np.linspace(0, 1, samples)
    return np.array([
        (1900 + 500 * depth) * np.exp(0.045 * stiffness),
        (650 + 350 * depth) * np.exp(0.06 * stiffness + 0.08 * shear),
        (1.9 + 0.2 * depth) * np.exp(0.008 * stiffness + 0.012 * packing),
    ])  # fmt: skip


def exact_trace(rock, degrees, peak_hz=40, element="PdPu", delay_ms=0.0):
    """A trace from time zero, the rock's first cell being at TOP_MS."""
    upper, lower = rock[:, :-1].T, rock[:, 1:].T
    angles = np.atleast_1d(degrees).astype(float)
    coefficients = [
        np.mean(np.real(zoeppritz_element(*above, *below, angles, element))) for above, below in zip(upper, lower)
    ]
    times = np.arange(0, rock.shape[1] + 2 * TOP_MS, STEP_MS)
    return ricker(times[:, None] - (TOP_MS + delay_ms + 0.5 + np.arange(len(upper))), peak_hz) @ coefficients


def write_well(folder, rock, name="W", curves=("VP", "VS", "RHOB")):
    """Logs and checkshots, as a recipe's entry."""
    times = np.arange(0, rock.shape[1] - 1, 0.25)
    fine = rock[:, np.rint(times).astype(int)]
    depth = 180 + np.r_[0, np.cumsum(fine[0, 1:] * 0.25 / 2000)]
    columns = {"DEPTH (m)": depth} | {
        f"{key} ({unit})": log
        for key, unit, log in zip(("VP", "VS", "RHOB"), ("m/s", "m/s", "g/cm3"), fine)
        if key in curves
    }
    np.savetxt(
        folder / f"{name}.csv", np.transpose(list(columns.values())), "%.5f", ",", header=",".join(columns), comments=""
    )
    shots = np.r_[np.arange(0, len(depth) - 1, 40), len(depth) - 1]
    np.savetxt(
        folder / f"{name}_shots.csv",
        np.c_[depth, TOP_MS + times][shots],
        "%.4f",
        ",",
        header="MD (m),TWT (ms)",
        comments="",
    )
    return {
        "name": name,
        "logs": [f"{name}.csv"],
        "checkshots": f"{name}_shots.csv",
        "trace": {"inline": 1, "crossline": 1},
    }


def line_case(folder, rocks, noise=0.05, stacks=(("near", 3, 13), ("far", 25, 35)), delay_ms=0.0, **settings) -> Recipe:
    """A line with a trace for each rock, and a well at the first."""
    entries, random = [], np.random.default_rng(5)
    for name, low, high in stacks:
        converted = name == "ps"
        known = {
            id(rock): exact_trace(rock, np.linspace(low, high, 3), 40, "PdSu" if converted else "PdPu", delay_ms)
            for rock in {id(r): r for r in rocks}.values()
        }
        clean = np.array([known[id(rock)] for rock in rocks])
        write_segy(folder / f"{name}.sgy", 500 * (clean + noise * clean.std() * random.normal(size=clean.shape)))
        entries.append(
            {"name": name, "file": f"{name}.sgy", "angles": [low, high]}
            | ({"mode": "ps", "time": "pp"} if converted else {})
        )
    window = [TOP_MS, TOP_MS + rocks[0].shape[1] - 2]
    return parse_recipe(
        {"wells": [write_well(folder, rocks[0])], "stacks": entries, "window_ms": window} | settings, folder
    )


def percent_error(volume_trace, true_cells):
    """RMS error below 70 Hz of a trace against cells of 1 ms, away from their ends."""
    times = np.arange(len(volume_trace)) * STEP_MS
    misfit = np.interp(TOP_MS + np.arange(len(true_cells)), times, np.log(volume_trace)) - np.log(true_cells)
    return 100 * np.sqrt(np.mean(filtfilt(*butter(4, 70, fs=1000), misfit)[20:-20] ** 2))
