"""Wavelets: analytic, statistical, and derived from wells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .fourier import fast_length, filtered
from .lazy import lazy
from .sampling import tukey


@dataclass(frozen=True, eq=False)
class Wavelet:
    """An odd number of samples with time zero in the middle. A synthetic is reflectivity convolved with them."""

    samples: np.ndarray
    step: float

    @classmethod
    def from_samples(cls, times: np.ndarray, amplitude: np.ndarray) -> "Wavelet":
        """From evenly spaced samples that need not be centred on time zero, nor include it."""
        step = float((times[-1] - times[0]) / (len(times) - 1))
        centred = wavelet_times(2 * np.abs(times).max(), step)
        length = fast_length(2 * len(centred))
        delay = np.exp(-2j * np.pi * np.fft.rfftfreq(length) * (times[0] - centred[0]) / step)
        return cls(np.fft.irfft(np.fft.rfft(amplitude, length) * delay, length)[: len(centred)], step)

    @property
    def times(self) -> np.ndarray:
        return (np.arange(len(self.samples)) - len(self.samples) // 2) * self.step

    def spectrum(self, length: int) -> np.ndarray:
        """The transform on the frequencies of a real FFT of this length."""
        lags = (np.arange(len(self.samples)) - len(self.samples) // 2) % length
        return np.fft.rfft(np.bincount(lags, self.samples, length))

    def amplitude_spectrum(self) -> tuple[np.ndarray, np.ndarray]:
        length = fast_length(max(8 * len(self.samples), 512))
        return np.fft.rfftfreq(length, self.step / 1000), self.spectrum(length)

    def band(self, level: float = 0.1) -> tuple[float, float]:
        """The lowest and highest frequencies above `level` of the peak amplitude."""
        hertz, spectrum = self.amplitude_spectrum()
        inside = hertz[np.abs(spectrum) >= level * np.abs(spectrum).max()]
        return float(inside[0]), float(inside[-1])

    @lazy
    def mean_frequency(self) -> float:
        hertz, spectrum = self.amplitude_spectrum()
        return float(np.average(hertz, weights=np.abs(spectrum) ** 2 + 1e-300))

    def scaled(self, factor: float) -> "Wavelet":
        return Wavelet(self.samples * factor, self.step)

    def rotated(self, degrees: float, delay_ms: float = 0.0) -> "Wavelet":
        """With a constant added to its phase, and later by `delay_ms`."""
        if not degrees and not delay_ms:
            return self
        half = len(self.samples) // 2 + int(np.ceil(abs(delay_ms) / self.step))
        length = fast_length(8 * half + 8)
        phase = np.radians(degrees) - 2 * np.pi * np.fft.rfftfreq(length, self.step) * delay_ms
        return _centred(np.fft.irfft(self.spectrum(length) * np.exp(1j * phase), length), half, self.step)

    def resampled(self, step: float) -> "Wavelet":
        if abs(step - self.step) < 1e-6:
            return self
        times, coarser = wavelet_times(2 * self.times[-1], step), max(step, self.step)
        samples = [np.sinc((time - self.times) / coarser) @ self.samples for time in times]
        return Wavelet(np.array(samples) * self.step / coarser, step)

    def convolve(self, reflectivity: np.ndarray) -> np.ndarray:
        count = reflectivity.shape[-1]
        return filtered(reflectivity, self.spectrum(fast_length(count + len(self.samples))))[..., :count]


def wavelet_times(length_ms: float, step: float) -> np.ndarray:
    half = max(2, int(np.ceil(length_ms / 2 / step - 1e-9)))
    return np.arange(-half, half + 1) * step


def _centred(periodic: np.ndarray, half: int, step: float) -> Wavelet:
    return Wavelet(periodic[np.arange(-half, half + 1)], step)


def ricker(peak_hz: float, step: float) -> Wavelet:
    argument = (np.pi * peak_hz * wavelet_times(4000 / peak_hz, step) / 1000) ** 2
    return Wavelet((1 - 2 * argument) * np.exp(-argument), step)


def ormsby(corners: Sequence[float], step: float) -> Wavelet:
    """Zero phase, with a trapezoid for a spectrum."""
    half = len(wavelet_times(np.clip(2000 / (corners[1] - corners[0]), 160, 600), step)) // 2
    length = fast_length(16 * half)
    trapezoid = np.interp(np.fft.rfftfreq(length, step / 1000), corners, [0, 1, 1, 0])
    return _tapered_unit(_centred(np.fft.irfft(trapezoid, length), half, step))


def _tapered_unit(wavelet: Wavelet) -> Wavelet:
    """Tapered, with no mean, which seismic lacks, and with a peak of 1."""
    taper = tukey(len(wavelet.samples), 0.6)
    samples = wavelet.samples * taper
    samples -= taper * samples.sum() / taper.sum()
    return Wavelet(samples / max(np.abs(samples).max(), 1e-300), wavelet.step)


def statistical(windows: Sequence[np.ndarray], step: float, length_ms: float | None = None) -> Wavelet:
    """The zero-phase wavelet with the mean amplitude spectrum of these windows of traces.

    By default it lasts four periods of the data's mean frequency.
    """
    length = fast_length(max(2 * max(window.shape[-1] for window in windows), int(2400 / step)))
    spectra = (np.fft.rfft(np.atleast_2d(w - w.mean(-1, keepdims=True)) * tukey(w.shape[-1]), length) for w in windows)
    power = np.sum([np.mean(np.abs(spectrum) ** 2, axis=0) for spectrum in spectra], axis=0) + 1e-300
    mean_hz = np.average(np.fft.rfftfreq(length, step / 1000), weights=power)
    half = len(wavelet_times(length_ms or np.clip(4000 / max(mean_hz, 1), 24 * step, 400), step)) // 2
    return _tapered_unit(_centred(np.fft.irfft(np.sqrt(power), length), min(half, length // 2 - 1), step))


class WellTrace(NamedTuple):
    """A well's reflectivity and the trace there, and the samples over which they can be compared."""

    reflectivity: np.ndarray
    trace: np.ndarray
    rows: slice


def scale_to_wells(wavelet: Wavelet, wells: Sequence[WellTrace]) -> float:
    """The factor that fits the synthetics to the traces by least squares."""
    synthetic = np.concatenate([wavelet.convolve(well.reflectivity)[well.rows] for well in wells])
    return float(
        synthetic @ np.concatenate([well.trace[well.rows] for well in wells]) / (synthetic @ synthetic + 1e-300)
    )


def from_wells(start: Wavelet, wells: Sequence[WellTrace]) -> tuple[Wavelet, float]:
    """The least-squares wavelet, drawn towards the scaled `start` as far as cross-validation asks.

    Also returns the ratio of the held-out to the fitted squared misfit, by which the fit understates the noise.
    """
    size = len(start.samples)
    windows = np.lib.stride_tricks.sliding_window_view
    design = np.concatenate([windows(np.pad(w.reflectivity, size // 2), size)[w.rows, ::-1] for w in wells])
    data = np.concatenate([well.trace[well.rows] for well in wells])
    # Changes to the wavelet are expected where it has energy, in time and in frequency.
    lags = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
    colour = np.fft.irfft(np.abs(start.spectrum(4 * size)))
    taper = tukey(size, 0.9)
    prior = taper[:, None] * colour[lags] * taper
    prior /= np.mean(np.sum(design @ prior * design, axis=1)) + 1e-300
    along_start = np.outer(start.samples, start.samples) / (np.mean((design @ start.samples) ** 2) + 1e-300)
    folds = [(design[rows], data[rows]) for rows in np.array_split(np.arange(len(data)), 5)]
    normals = np.array([rows.T @ rows for rows, _ in folds])
    projections = np.array([rows.T @ values for rows, values in folds])

    def solve(freedom: float, use: np.ndarray) -> np.ndarray:
        covariance = 1e3 * along_start + freedom * prior
        return covariance @ np.linalg.solve(normals[use].sum(0) @ covariance + np.eye(size), projections[use].sum(0))

    def held_out(freedom: float) -> float:
        return sum(np.sum((d - rows @ solve(freedom, np.arange(5) != at)) ** 2) for at, (rows, d) in enumerate(folds))

    misfits = {freedom: held_out(freedom) for freedom in (0.0, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0)}
    freedom = min(misfits, key=misfits.__getitem__)
    samples = solve(freedom, np.ones(5, bool))
    optimism = misfits[freedom] / (np.sum((data - design @ samples) ** 2) + 1e-300)
    return Wavelet(samples, start.step), float(np.clip(optimism, 1, 4))
