"""Snapping to, and following, a reflection across a section."""

from typing import Literal

import numpy as np

Event = Literal["peak", "trough", "none"]


def snap(trace: np.ndarray, position: float, event: Event, reach: int) -> float:
    """The fractional sample of the strongest peak or trough within `reach`, or `position` if there is none."""
    if event == "none":
        return position
    signed = trace if event == "peak" else -trace
    nearby = np.arange(max(round(position) - reach, 1), min(round(position) + reach + 1, len(trace) - 1))
    crests = nearby[(signed[nearby] >= signed[nearby - 1]) & (signed[nearby] > signed[nearby + 1])]
    if not len(crests):
        return position
    best = crests[np.argmax(signed[crests])]
    before, crest, after = signed[best - 1 : best + 2]
    return float(best + (after - before) / (2 * (2 * crest - before - after)))


def track(
    section: np.ndarray, seed: int, position: float, event: Event, half_window: int, least: float = 0.7
) -> np.ndarray:
    """Fractional samples of an event on each trace, outwards from a seed; NaN where it is lost.

    Each trace is matched to a running mean of those already picked, and tracking stops below a correlation of `least`.
    """
    picks = np.full(len(section), np.nan)
    picks[seed] = position
    samples, window = np.arange(section.shape[1]), np.arange(-half_window, half_window + 1)
    lags = np.arange(-half_window, half_window + 0.1, 0.5) / 2

    def unit_windows(trace: int, centres: np.ndarray) -> np.ndarray:
        values = np.interp(centres[:, None] + window, samples, section[trace], left=0, right=0)
        return values / (np.linalg.norm(values, axis=1, keepdims=True) + 1e-30)

    for traces in (range(seed + 1, len(section)), range(seed - 1, -1, -1)):
        pilot, last = unit_windows(seed, np.array([position]))[0], position
        for trace in traces:
            if not section[trace].any():
                continue
            match = unit_windows(trace, last + lags) @ pilot / (np.linalg.norm(pilot) + 1e-30)
            if match.max() < least:
                break
            last = picks[trace] = snap(section[trace], last + lags[np.argmax(match)], event, 1)
            pilot = 0.8 * pilot + 0.2 * unit_windows(trace, np.array([last]))[0]
    return picks
