"""Approximations at one interface, and the J indicators of Davolio, Grosfeld and Santos."""

import numpy as np

from . import impedances
from .reflectivity import aki_richards, shuey, zoeppritz
from .sampling import correlation

LAMBDA_ANGLE, POISSON_ANGLES = 45.0, (5.0, 45.0)


def interface_curves(upper: np.ndarray, lower: np.ndarray, degrees: np.ndarray) -> dict[str, dict[str, np.ndarray]]:
    """The exact coefficients (real part) and every approximation, under "pp" and "ps"."""
    pair = np.stack([upper, lower], axis=1)[..., None]
    mean = (upper + lower) / 2
    ratio, ray = mean[1] / mean[0], np.sin(np.radians(degrees)) / upper[0]
    _, shear_step, density_step = np.log(lower / upper)
    # Density ∝ Vs^γ has no finite γ where only density changes.
    gamma = density_step / shear_step if abs(shear_step) > 1e-6 else 0.0
    (pp, ps), (weak_pp, weak_ps) = zoeppritz(upper, lower, degrees), aki_richards(upper, lower, degrees)
    with np.errstate(over="ignore", invalid="ignore"):
        return {
            "pp": {
                "Exact": pp.real,
                "Aki-Richards": weak_pp,
                "Shuey": shuey(upper, lower, degrees),
                "EI": impedances.contrast(*impedances.elastic_impedance(pair, degrees, ratio**2, mean)),
                "RI": impedances.contrast(*impedances.reflection_impedance(pair, ray, gamma)),
            },
            "ps": {
                "Exact": ps.real,
                "Aki-Richards": weak_ps,
                "SEI": impedances.contrast(*impedances.shear_elastic_impedance(pair, degrees, ratio, mean)),
                "SRI": impedances.contrast(*impedances.shear_reflection_impedance(pair, ray, ratio, gamma)),
            },
        }


def j_function(reflectivity: np.ndarray) -> np.ndarray:
    """J = (1 − R)/(1 + R): the impedance above an interface over that below (eq. 20)."""
    bounded = np.clip(reflectivity, -0.95, 0.95)
    return (1 - bounded) / (1 + bounded)


def density_angle(vs_over_vp: float) -> float:
    """The incidence angle at which PS reflects density alone (eq. 25)."""
    return float(np.degrees(np.arctan(1 / vs_over_vp)))


def poisson_ratio(vp: np.ndarray, vs: np.ndarray) -> np.ndarray:
    squared = (vs / vp) ** 2
    return (0.5 - squared) / (1 - squared)


def true_ratios(rock: np.ndarray) -> dict[str, np.ndarray]:
    """What each indicator estimates between consecutive samples: (λ₁/λ₂)^q, ρ₂/ρ₁ and σ₁/σ₂."""
    vp, vs, density = rock
    lame, poisson = np.maximum(density * (vp**2 - 2 * vs**2), 1e-6), np.maximum(poisson_ratio(vp, vs), 1e-6)
    exponent = 1 - 2 * np.mean(vs / vp) ** 2
    return {
        "lambda": (lame[:-1] / lame[1:]) ** exponent,
        "density": density[1:] / density[:-1],
        "poisson": poisson[:-1] / poisson[1:],
    }


def log_indicators(rock: np.ndarray, degrees: float) -> dict[str, np.ndarray]:
    """Each indicator from the exact coefficients of a log at one angle."""
    pp, ps = (j_function(r.real) for r in zoeppritz(rock[:, :-1], rock[:, 1:], degrees))
    near = j_function(zoeppritz(rock[:, :-1], rock[:, 1:], POISSON_ANGLES[0])[0].real)
    return {"lambda": pp, "density": ps, "poisson": pp / near}


def indicator_scan(rock: np.ndarray, degrees: np.ndarray) -> dict[str, np.ndarray]:
    """The correlation of each indicator with what it estimates, at each angle."""
    truth = true_ratios(rock)
    at_angle = [log_indicators(rock, angle) for angle in degrees]
    return {name: np.array([correlation(found[name], truth[name]) for found in at_angle]) for name in truth}


def chi_scan(rock: np.ndarray, target: np.ndarray, chis: np.ndarray) -> np.ndarray:
    """The correlation of extended elastic impedance with a log, at each χ."""
    k, mean = float(np.mean((rock[1] / rock[0]) ** 2)), rock.mean(axis=1)
    return np.array([correlation(impedances.extended_elastic_impedance(rock, chi, k, mean), target) for chi in chis])
