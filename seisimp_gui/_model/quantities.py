"""The names, units and colours of everything that is plotted or written."""

from typing import Literal, NamedTuple

Scale = Literal["property", "amplitude", "class", "fraction"]


class Quantity(NamedTuple):
    label: str
    unit: str
    mnemonic: str
    scale: Scale = "property"

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


_IMPEDANCE = "m/s·g/cm³"
_QUANTITIES = {
    "ai": Quantity("AI", _IMPEDANCE, "AI"),
    "vp": Quantity("Vp", "m/s", "VP"),
    "vs": Quantity("Vs", "m/s", "VS"),
    "density": Quantity("Density", "g/cm³", "RHOB"),
    "gamma_ray": Quantity("Gamma ray", "gAPI", "GR"),
    "vp_vs": Quantity("Vp/Vs", "", "VPVS"),
    "poisson": Quantity("Poisson's ratio", "", "PR"),
    "si": Quantity("S-impedance", _IMPEDANCE, "SI"),
    "lambda_rho": Quantity("λρ", "GPa·g/cm³", "LR"),
    "mu_rho": Quantity("μρ", "GPa·g/cm³", "MR"),
    "porosity": Quantity("Porosity", "", "PHI"),
    "trend_distance": Quantity("Distance from EI trend", "%", "EIDIST", "amplitude"),
    "class": Quantity("Class", "", "CLASS", "class"),
    "hydrate_saturation": Quantity("Hydrate saturation", "", "SH", "fraction"),
    "p_hydrate": Quantity("Probability of hydrate", "", "P_HYD", "fraction"),
    "p_gas": Quantity("Probability of gas", "", "P_GAS", "fraction"),
    "p_overpressure": Quantity("Probability of overpressure", "", "P_OVP", "fraction"),
    "j_lambda": Quantity("J for λ", "", "J_LAMBDA"),
    "j_density": Quantity("J for density", "", "J_RHO"),
    "j_poisson": Quantity("J for Poisson's ratio", "", "J_PR"),
    "vs_predicted": Quantity("Predicted Vs", "m/s", "VS_PRED"),
    "twt": Quantity("Two-way time", "ms", "TWT"),
    "md": Quantity("Measured depth", "m", "DEPT"),
}
_OF_A_STACK = {
    "ei": Quantity("EI", _IMPEDANCE, "EI"),
    "pseudo_si": Quantity("Pseudo SI", _IMPEDANCE, "PSI"),
    "stack": Quantity("Seismic", "", "SEIS", "amplitude"),
    "synthetic": Quantity("Synthetic", "", "SYN", "amplitude"),
    "residual": Quantity("Residual", "", "RES", "amplitude"),
}
CORE = ("ai", "vp", "vs", "density")
ELASTIC_ATTRIBUTES = ("vp_vs", "poisson", "si", "lambda_rho", "mu_rho", "porosity")
PROBABILITIES = ("p_hydrate", "p_gas", "p_overpressure")


def stack_part(name: str) -> tuple[str, str] | None:
    """The kind and the stack of a name such as "ei_far"."""
    return next(((kind, name[len(kind) + 1 :]) for kind in _OF_A_STACK if name.startswith(f"{kind}_")), None)


def quantity(name: str) -> Quantity:
    """Besides the plain names there are `<kind>_<stack>`, `background_<name>`, `misfit_<name>` and `<name>_std`."""
    if name in _QUANTITIES:
        return _QUANTITIES[name]
    if part := stack_part(name):
        kind = _OF_A_STACK[part[0]]
        return kind._replace(label=f"{kind.label} {part[1]}", mnemonic=f"{kind.mnemonic}_{part[1]}")
    prefix, _, rest = name.partition("_")
    if prefix == "background" and rest in CORE:
        return _QUANTITIES[rest]._replace(label=f"Background {_QUANTITIES[rest].label}".replace("Density", "density"))
    if prefix == "misfit" and rest in CORE:
        return Quantity(f"{_QUANTITIES[rest].label} misfit", "%", f"{_QUANTITIES[rest].mnemonic}_MISFIT")
    if rest == "std" and prefix in CORE:
        return _QUANTITIES[prefix]._replace(label=f"{_QUANTITIES[prefix].label} standard deviation")
    return Quantity(name, "", name)
