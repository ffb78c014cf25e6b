"""The forward model that the inversions assume: weak contrasts, with Vs/Vp outside the difference."""

from functools import lru_cache

import numpy as np

from .fourier import fast_length, filtered
from .reflectivity import AngleRange, weighted_sum
from .wavelets import Wavelet


def linear_synthetic(ln_rock: np.ndarray, ratio: np.ndarray, angles: AngleRange, wavelet: Wavelet) -> np.ndarray:
    """A stack's traces of ln(Vp, Vs, density), over a background whose Vs/Vp is `ratio`."""
    steps = weighted_sum(angles.weights((ratio[..., 1:] + ratio[..., :-1]) / 2), np.diff(ln_rock, axis=-1))
    return filtered(steps, _response(wavelet, ln_rock.shape[-1]))[..., : ln_rock.shape[-1]]


@lru_cache(maxsize=64)
def _response(wavelet: Wavelet, count: int) -> np.ndarray:
    # Differences lie between samples, and fall short of the derivative at high frequencies.
    length = fast_length(count + len(wavelet.samples))
    cycles = np.fft.rfftfreq(length)
    return wavelet.spectrum(length) * np.exp(-1j * np.pi * cycles) / np.sinc(cycles) / 2
