"""Wells tied to the stacks, and each stack's wavelet from those ties."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from .._engine import wavelets
from .._engine.sampling import correlation, rms
from .._engine.tie import TieSearch, velocity_change
from .._engine.wavelets import Wavelet, WellTrace
from .._errors import InputError
from .._formats.survey_tables import read_wavelet
from .._model.results import TieSummary
from .._model.sources import StackSpec, is_wavelet_file, wavelet_frequencies
from .inputs import Stamp, cached_read
from .registration import RegistrationInputs, register
from .rock_physics import RockPhysics, complete_logs
from .stacks import StackReader
from .survey import Survey
from .timed_wells import TimedWell, placement_notices
from .wells import PreparedWell

_SPECTRUM_TRACES = 48
_MANUAL_STRETCH_PCT = 10.0
_LEAST_SPECTRUM_MS = 500.0
# How far a stack may lag the tie, for residual moveout in PP and errors of registration in PS.
_STACK_LAG_MS = {"pp": 6.0, "ps": 20.0}


@dataclass(frozen=True, eq=False)
class StackWavelet:
    """`optimism` is the factor by which the fit at the wells understates the squared noise."""

    wavelet: Wavelet
    phase_deg: float
    optimism: float = 1.0
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class WellTie:
    """`search`, over `search_traces`, is the one that found the tie, or would have."""

    timed: TimedWell
    readers: tuple[StackReader, ...]
    wavelets: tuple[StackWavelet, ...]
    search: TieSearch
    search_traces: np.ndarray

    @cached_property
    def composites(self) -> np.ndarray:
        return np.array([self.timed.trace(reader, self.timed.well.spec.composite_radius) for reader in self.readers])

    @cached_property
    def synthetics(self) -> np.ndarray:
        pairs = zip(self.readers, self.wavelets)
        return np.array([each.wavelet.convolve(self.timed.reflectivity(reader.angles)) for reader, each in pairs])

    @property
    def inner_rows(self) -> slice:
        return _inner_rows(self.timed, self.wavelets[0].wavelet)

    def lag_correlations(self, reach_ms: float) -> tuple[np.ndarray, np.ndarray]:
        """Further shifts, and each stack's complex correlation at them."""
        return replace(
            self.search, synthetics=self.synthetics, rows=self.timed.rows, max_shift_ms=reach_ms
        ).correlations(self.composites)

    @cached_property
    def summary(self) -> TieSummary:
        timed, rows = self.timed, self.inner_rows
        fits = zip(self.readers[: timed.survey.named], self.synthetics, self.composites)
        return TieSummary(
            shift_ms=float(np.mean(np.interp(timed.axis.times[rows], timed.knots + timed.shifts, timed.shifts))),
            velocity_change_pct=100 * float(np.abs(velocity_change(timed.knots, timed.shifts)).max(initial=0)),
            correlations={
                reader.spec.name: correlation(synthetic[rows], trace[rows]) for reader, synthetic, trace in fits
            },
            chance=None if timed.well.spec.tie == "none" else self.search.chance(self.search_traces),
        )

    @property
    def notices(self) -> list[str]:
        notices, summary, spec = placement_notices(self.timed), self.summary, self.timed.well.spec
        fit = np.mean(
            [summary.correlations[r.spec.name] for r in self.readers[: self.timed.survey.named] if r.spec.mode == "pp"]
        )
        if summary.chance is not None and fit <= summary.chance:
            notices.append(
                f"The tie ({fit:.2f}) is no better than the same search reaches on unrelated traces "
                f"({summary.chance:.2f}). Do not trust it."
            )
        elif fit < 0.4:
            notices.append(f"The tie is poor ({fit:.2f}); check the time-depth, the polarity and the well's place.")
        if spec.tie == "auto" and 0 < 0.97 * self.search.max_shift_ms <= np.abs(self.timed.shifts).max():
            notices.append(f"The tie reaches the limit of its search, {self.search.max_shift_ms:g} ms.")
        return notices


@dataclass(frozen=True, eq=False)
class Ties:
    """`readers` are the survey's, with PS stacks registered to PP time."""

    survey: Survey
    readers: tuple[StackReader, ...]
    wavelets: tuple[StackWavelet, ...]
    wells: tuple[WellTie, ...]
    notices: tuple[str, ...]


def stretch_limit_pct(well: PreparedWell) -> float:
    spec = well.spec
    return spec.max_stretch_pct if spec.max_stretch_pct is not None else 0.0 if spec.checkshots else 10.0


def shift_limit_ms(well: PreparedWell) -> float:
    spec = well.spec
    return spec.max_shift_ms if spec.max_shift_ms is not None else 40.0 if spec.checkshots else 100.0


@lru_cache(maxsize=32)
def tie_wells(
    survey: Survey,
    wells: tuple[PreparedWell, ...],
    physics: RockPhysics,
    registration: RegistrationInputs,
    _wavelet_files: Stamp,
) -> Ties:
    """Shifts belong to wells and phases to stacks: each well searches alone, then again with the phases they share."""
    untied = [_as_given(well, physics, survey) for well in wells]
    pp = [reader for reader in survey.readers[: survey.named] if reader.spec.mode == "pp"]
    starts = [_starting_wavelet(reader, survey, untied) for reader in pp]
    free = np.array([_phase_is_free(reader.spec, wells) for reader in pp])
    searches = [_search(well, pp, [start.wavelet for start in starts], free) for well in untied]
    timed = [_tied(well, *search) for well, search in zip(untied, searches)]
    if len(wells) > 1 and free.any():
        shared = [
            start.wavelet.rotated(_best_phase(start.wavelet, r, timed, 0)[0] * is_free)
            for start, r, is_free in zip(starts, pp, free)
        ]
        timed = [_tied(well, *_search(well, pp, shared, np.zeros(len(pp), bool))) for well in untied]
    readers, notices = survey.readers, []
    if any(reader.spec.in_ps_time for reader in readers):
        delay, origin = register(registration, survey, timed)
        readers = tuple(replace(reader, ps_delay=delay) if reader.spec.in_ps_time else reader for reader in readers)
        notices += [origin, *_short_ps_notices(readers, survey)]
    starts += [_starting_wavelet(reader, survey, timed) for reader in readers[len(pp) :]]
    found = tuple(
        _fitted_wavelet(start, reader, timed, at > 0) for at, (start, reader) in enumerate(zip(starts, readers))
    )
    ties = tuple(WellTie(well, readers, found, *search) for well, search in zip(timed, searches))
    return Ties(survey, readers, found, ties, tuple(notices))


@lru_cache(maxsize=32)
def tie_blind(well: PreparedWell, physics: RockPhysics, ties: Ties) -> WellTie:
    """Tie a well that took no part in the calibration, to its wavelets as they are."""
    untied = _as_given(well, physics, ties.survey)
    pp = [reader for reader in ties.readers[: ties.survey.named] if reader.spec.mode == "pp"]
    search = _search(untied, pp, [each.wavelet for each in ties.wavelets[: len(pp)]], np.zeros(len(pp), bool))
    return WellTie(_tied(untied, *search), ties.readers, ties.wavelets, *search)


def _short_ps_notices(readers: Sequence[StackReader], survey: Survey) -> list[str]:
    notices = []
    for reader in readers:
        if reader.ps_delay is not None:
            ps_time = survey.axis.times + np.median(reader.ps_delay.sample(survey.spread(9))[0], axis=0)
            last = float(np.interp(reader.file.axis.end, ps_time, survey.axis.times))
            if last < np.median(survey.window.bounds(survey.spread(9))[1]) - 20:
                notices.append(
                    f"Stack {reader.spec.name} ends at about {last:.0f} ms in PP time, above the window's base."
                )
    return notices


def stretched(timed: TimedWell, time: float, to_time: float) -> tuple[tuple[float, float], ...]:
    """The knots after the well's event at `time` is dragged towards `to_time`, as far as the velocity bound allows.

    Knots too near to allow the move give way. The first drag of an unstretched well moves it whole.
    """
    limit = (stretch_limit_pct(timed.well) or _MANUAL_STRETCH_PCT) / 100
    strain = limit / (1 + limit)
    knot = time - float(np.interp(time, timed.knots + timed.shifts, timed.shifts))
    shift, placed = to_time - knot, len(timed.knots) > 1 or bool(timed.well.spec.stretch)
    others = [
        (float(k), float(s))
        for k, s in zip(timed.knots, timed.shifts)
        if placed and abs(k - knot) > 4 * timed.axis.step
    ]
    if len(others) > 8:
        others = [(k, s) for k, s in others if abs(shift - s) <= strain * abs(k - knot)]
    for other, other_shift in others:
        shift = float(
            np.clip(shift, other_shift - strain * abs(other - knot), other_shift + strain * abs(other - knot))
        )
    return tuple(sorted((round(k, 2), round(s, 2)) for k, s in [*others, (knot, shift)]))


def _as_given(well: PreparedWell, physics: RockPhysics, survey: Survey) -> TimedWell:
    spec = well.spec
    knots, shifts = np.transpose(spec.stretch or [(0.0, 0.0)]) if spec.tie == "manual" else np.zeros((2, 1))
    return TimedWell(well, complete_logs(well, physics), survey, knots, shifts + spec.shift_ms * (spec.tie == "manual"))


def _phase_is_free(spec: StackSpec, wells: Sequence[PreparedWell]) -> bool:
    if spec.phase_deg is not None or is_wavelet_file(spec.wavelet):
        return False
    return spec.wavelet == "well" or any(well.spec.tie != "none" for well in wells)


def _search(
    well: TimedWell, readers: Sequence[StackReader], start: Sequence[Wavelet], free: np.ndarray
) -> tuple[TieSearch, np.ndarray]:
    traces = np.array([well.trace(reader, well.well.spec.composite_radius) for reader in readers])
    for reader, trace in zip(readers, traces):
        _require_data(well, reader, trace)
    synthetics = np.array(
        [wavelet.convolve(well.reflectivity(reader.angles)) for reader, wavelet in zip(readers, start)]
    )
    limits = shift_limit_ms(well.well), stretch_limit_pct(well.well) / 100
    return TieSearch(synthetics, well.rows, well.axis.step, 1000 / start[0].mean_frequency, free, *limits), traces


def _require_data(well: TimedWell, reader: StackReader, trace: np.ndarray) -> None:
    if not trace[well.rows].any():
        place = well.survey.geometry.describe(well.path[well.rows.start])
        raise InputError(
            f"Stack {reader.spec.name} has no data at well {well.well.name} ({place}). Move the well to a live trace."
        )


def _tied(well: TimedWell, search: TieSearch, traces: np.ndarray) -> TimedWell:
    if well.well.spec.tie != "auto":
        return well
    knots, shifts, _ = search.shifts(traces)
    return replace(well, knots=well.axis.times[well.rows.start] + knots, shifts=shifts)


def _starting_wavelet(reader: StackReader, survey: Survey, wells: Sequence[TimedWell]) -> StackWavelet:
    """The wavelet as the recipe gives it, or the data's own at zero phase, with no scale yet."""
    spec, step = reader.spec, survey.axis.step
    notices: tuple[str, ...] = ()
    if is_wavelet_file(spec.wavelet):
        wavelet, notices = cached_read(read_wavelet, spec.wavelet)
        wavelet = wavelet.resampled(step)
    elif spec.wavelet in ("well", "statistical"):
        wavelet = wavelets.statistical(_data_windows(reader, survey, wells), step, spec.wavelet_length_ms)
    else:
        hertz = wavelet_frequencies(spec.wavelet)
        if hertz[min(1, len(hertz) - 1)] > 0.6 * survey.axis.nyquist:
            raise InputError(
                f"Stack {spec.name}: the wavelet {spec.wavelet} is too high in frequency for {step:g} ms samples."
            )
        wavelet = wavelets.ricker(hertz[0], step) if len(hertz) == 1 else wavelets.ormsby(hertz, step)
    return StackWavelet(wavelet.rotated(spec.phase_deg or 0), spec.phase_deg or 0, notices=notices)


def _data_windows(reader: StackReader, survey: Survey, wells: Sequence[TimedWell]) -> list[np.ndarray]:
    """Traces around each well over its logged times, or from all over the survey."""
    places = [(survey.spread(_SPECTRUM_TRACES), survey.window.span)]
    if wells:
        radius = 12 if survey.geometry.is_line else 2
        around = (survey.geometry.neighbours(well.path[well.rows][:1], radius)[0] for well in wells)
        places = [(found[found >= 0], well.rows) for found, well in zip(around, wells)]
    windows = []
    for locations, rows in places:
        extra = max(0, int(_LEAST_SPECTRUM_MS / survey.axis.step) - (rows.stop - rows.start)) // 2
        windows.append(reader.read(locations)[:, max(rows.start - extra, 0) : rows.stop + extra].astype(float))
    if not any(window.any() for window in windows):
        raise InputError(f"Stack {reader.spec.name} holds only zeros in the window{' at the wells' if wells else ''}.")
    return windows


def _inner_rows(well: TimedWell, wavelet: Wavelet) -> slice:
    """The rows less those that reflections from beyond the logs reach."""
    rows = well.rows
    edge = min(round(500 / wavelet.mean_frequency / wavelet.step), (rows.stop - rows.start) // 6)
    return slice(max(rows.start, well.live.start + edge), min(rows.stop, well.live.stop - edge))


def _best_phase(
    wavelet: Wavelet, reader: StackReader, wells: Sequence[TimedWell], reach_ms: float
) -> tuple[float, float]:
    """The constant phase and the lag at which the synthetics fit all the wells best."""
    total: np.ndarray | float = 0.0
    for well in wells:
        synthetic = wavelet.convolve(well.reflectivity(reader.angles))
        search = TieSearch(
            synthetic[None], well.rows, wavelet.step, 1000 / wavelet.mean_frequency, np.ones(1, bool), reach_ms, 0
        )
        lags, correlations = search.correlations(well.trace(reader, well.well.spec.composite_radius)[None])
        total = total + correlations[0] * (well.rows.stop - well.rows.start)
    fit = np.atleast_1d(total)
    # Lag and phase can stand in for each other, so a lag must earn its place.
    best = np.argmax(np.abs(fit) * np.where(np.abs(lags) == np.abs(lags).min(), 1.02, 1))
    return float(np.degrees(np.angle(fit[best]))), float(lags[best])


def _fitted_wavelet(
    start: StackWavelet, reader: StackReader, wells: Sequence[TimedWell], may_lag: bool
) -> StackWavelet:
    spec, wavelet, phase = reader.spec, start.wavelet, start.phase_deg
    if not wells:
        notice = "There is no well, so the wavelet is statistical and its phase is assumed."
        return replace(start, notices=(*start.notices, notice)) if spec.wavelet == "well" else start
    if _phase_is_free(spec, [well.well for well in wells]):
        phase, lag = _best_phase(wavelet, reader, wells, _STACK_LAG_MS[spec.mode] * may_lag)
        wavelet = wavelet.rotated(phase, lag)
    traces = [well.trace(reader, well.well.spec.composite_radius) for well in wells]
    for well, trace in zip(wells, traces):
        _require_data(well, reader, trace)
    at_wells = [
        WellTrace(well.reflectivity(reader.angles), trace, _inner_rows(well, wavelet))
        for well, trace in zip(wells, traces)
    ]
    if not any(rms(well.reflectivity[well.rows]) > 1e-7 for well in at_wells):
        raise InputError("The logs are constant in the window, so no wavelet can be scaled to them. Check the curves.")
    if spec.wavelet == "well" and spec.phase_deg is None:
        wavelet, optimism = wavelets.from_wells(wavelet, at_wells)
        return StackWavelet(wavelet, phase, optimism, start.notices)
    scale, notices = wavelets.scale_to_wells(wavelet, at_wells), start.notices
    if scale < 0 and spec.phase_deg is None:
        phase, notices = 180.0, (*notices, "The wells show reversed polarity, so the wavelet was turned over.")
    return StackWavelet(wavelet.scaled(scale if spec.phase_deg is None else abs(scale)), phase, notices=notices)
