"""The Fourier transform of blocks of traces, with care at their ends.

Padding with zeros would claim that the earth is silent beyond the trace. Instead each end is continued by its
expected value under the data's own covariance. A stationary Wiener filter on the continued trace then gives the
least-squares answer for the finite one, at a cost that grows in step with its length.
"""

import numpy as np

from .fourier import fast_length, to_spectra, to_traces
from .spectra import LENGTH

_CONTINUED_MS, _GUARD_MS, _MOST_CONTINUED = 200.0, 300.0, 96


class TraceTransform:
    """For blocks of stacks by traces by samples. `data_spectrum` is the stacks' expected cross-spectrum."""

    def __init__(self, samples: int, step_ms: float, data_spectrum: np.ndarray) -> None:
        self.samples = samples
        self._reach = reach = min(int(_CONTINUED_MS / step_ms), _MOST_CONTINUED, samples)
        self.length = fast_length(samples + 2 * reach + int(_GUARD_MS / step_ms))
        self.hertz = np.fft.rfftfreq(self.length, step_ms / 1000)
        covariance = np.fft.irfft(data_spectrum, LENGTH, axis=0)
        known = np.arange(reach)
        self._after, self._before = _predictors(covariance, known, (known + reach, known - reach))

    def forward(self, traces: np.ndarray) -> np.ndarray:
        reach, samples = self._reach, self.samples
        padded = np.empty((*traces.shape[:2], self.length), np.float32)
        padded[..., :samples] = traces
        padded[..., samples + reach : -reach] = 0
        padded[..., samples : samples + reach] = _predict(traces[..., -reach:], self._after)
        padded[..., -reach:] = _predict(traces[..., :reach], self._before)
        return to_spectra(padded)

    def inverse(self, spectra: np.ndarray) -> np.ndarray:
        return to_traces(spectra, self.length)[..., : self.samples]


def _predictors(covariance: np.ndarray, known: np.ndarray, wanted: tuple[np.ndarray, ...]) -> list[np.ndarray]:
    def between(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        blocks = covariance[np.subtract.outer(rows, columns)]
        return blocks.transpose(2, 0, 3, 1).reshape(blocks.shape[2] * len(rows), -1)

    among_known = between(known, known)
    among_known += np.diag(1e-6 * np.diag(among_known) + 1e-300)
    solved = np.linalg.solve(among_known, np.hstack([between(known, each) for each in wanted]))
    return [part.astype(np.float32) for part in np.hsplit(solved, len(wanted))]


def _predict(ends: np.ndarray, predictor: np.ndarray) -> np.ndarray:
    stacks, traces, reach = ends.shape
    return (ends.transpose(1, 0, 2).reshape(traces, -1) @ predictor).reshape(traces, stacks, reach).transpose(1, 0, 2)
