"""The recipe's entries for input files, with the user's corrections to how they are read."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    SerializationInfo,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    model_serializer,
    model_validator,
)

from .._engine.time_depth import WATER_VELOCITY
from .settings import FileName, Settings, read_path, setting, write_path

SEGY_SUFFIXES = (".sgy", ".segy", ".seg")
CurveRole = Literal["depth", "vp", "vs", "density", "gamma_ray"]


def _checked_name(name: str) -> str:
    if not name.strip() or len(name) > 120 or not name.isprintable():
        raise ValueError("a name needs 1 to 120 printable characters")
    return name


Name = Annotated[str, AfterValidator(_checked_name)]


class TableSource(Settings):
    """A table's file. A recipe may give the file name alone."""

    file: FileName
    columns: tuple[str, ...] | None = None
    well: str | None = None
    sheet: str | None = None
    decimal: Literal[".", ","] | None = None

    @property
    def table(self) -> "TableSource":
        """Only what decides how the file is read, so that a change to the rest does not read it again."""
        return TableSource(**{key: getattr(self, key) for key in TableSource.model_fields})

    @model_validator(mode="before")
    @classmethod
    def _from_file_name(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value

    @model_serializer(mode="wrap")
    def _to_file_name(self, write: SerializerFunctionWrapHandler) -> Any:
        table = write(self)
        return table["file"] if list(table) == ["file"] else table


class SegyHeaders(Settings):
    """Corrections to what a SEG-Y file's headers say."""

    inline_byte: int | None = setting(None, "Inline byte", "First byte of the inline number.", "", 1, 237)
    crossline_byte: int | None = setting(
        None, "Crossline or CDP byte", "First byte of the crossline number, or of the CDP on a 2-D line.", "", 1, 237
    )
    x_byte: int | None = setting(None, "X byte", "First byte of the easting.", "", 1, 237)
    y_byte: int | None = setting(None, "Y byte", "First byte of the northing.", "", 1, 237)
    offset_byte: int = setting(37, "Angle or offset byte", "First byte of a gather's angle or offset.", "", 1, 237)
    coordinate_scale: float | None = setting(
        None, "Coordinate factor", "Multiplies X and Y, in place of the scalar in bytes 71–72.", "", 1e-4, 1e4
    )
    sample_interval: float | None = setting(
        None, "Sample interval", "Replaces the headers' interval. In metres for data in depth.", "ms", 0.01, 65
    )
    start_ms: float | None = setting(None, "First sample", "Replaces the headers' delay.", "ms", -30000, 30000)
    sample_format: Literal["ibm", "ieee"] | None = setting(None, "Sample format", "How 4-byte floats are stored.")
    domain: Literal["time", "depth"] | None = setting(None, "Vertical axis", "Whether samples are in time or depth.")


class TraceAddress(Settings):
    inline: int | None = Field(None, ge=-(2**31), lt=2**31)
    crossline: int | None = Field(None, ge=-(2**31), lt=2**31)
    cdp: int | None = Field(None, ge=-(2**31), lt=2**31)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = (self.inline is not None, self.crossline is not None, self.cdp is not None)
        if given not in ((True, True, False), (False, False, True)):
            raise ValueError("give inline and crossline, or cdp")
        return self


class LogEdit(Settings):
    """One change to the logs, made each time they are read. The file is never altered."""

    action: Literal["despike", "mask", "fill", "shift"] = setting(
        "despike", "Edit", "Remove spikes, blank an interval, bridge gaps, or move the curve in depth."
    )
    curve: Literal["all", "vp", "vs", "density", "gamma_ray"] = setting("all", "Curve", "The curve to change.")
    top_m: float | None = setting(None, "From", "Top of the interval, in measured depth.", "m", -1000, 20000, "top")
    base_m: float | None = setting(None, "To", "Base of the interval, in measured depth.", "m", -1000, 20000, "base")
    length_m: float = setting(3.0, "Length", "The despiking window, or the longest gap to bridge.", "m", 0.1, 1000)
    shift_m: float = setting(0.0, "Shift", "For a depth shift: positive moves the curve down.", "m", -500, 500)


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


class WellSpec(Settings):
    name: Name
    logs: Annotated[tuple[TableSource, ...], BeforeValidator(_as_list)] = Field(min_length=1)
    curves: dict[CurveRole, str] = Field(default_factory=dict)
    units: dict[str, str] = Field(default_factory=dict)
    edits: tuple[LogEdit, ...] = ()
    checkshots: TableSource | None = None
    deviation: TableSource | None = None
    tops: TableSource | None = None
    use: bool = True
    trace: TraceAddress | None = None
    x: float | None = setting(None, "Wellhead X", "Easting, in the seismic's coordinates.", "m", -1e8, 1e8, "from file")
    y: float | None = setting(
        None, "Wellhead Y", "Northing, in the seismic's coordinates.", "m", -1e8, 1e8, "from file"
    )
    kb_m: float | None = setting(
        None,
        "Log datum (KB)",
        "Height of depth zero above sea level; negative below it.",
        "m",
        -9000,
        9000,
        "from file",
    )
    water_depth_m: float | None = setting(
        None, "Water depth", "From sea level to the sea floor.", "m", 0, 11000, "from file"
    )
    water_velocity: float = setting(WATER_VELOCITY, "Water velocity", "Used without checkshots.", "m/s", 1300, 1700)
    replacement_velocity: float | None = setting(
        None,
        "Replacement velocity",
        "From the sea floor to the first sonic sample, without checkshots.",
        "m/s",
        300,
        8000,
    )
    despike: bool = setting(True, "Despike", "Replace isolated spikes by the running median before upscaling.")
    tie: Literal["auto", "manual", "none"] = setting(
        "auto", "Tie", "Search for the tie, use the shift and stretch set here, or keep the time-depth as given."
    )
    shift_ms: float = setting(0.0, "Bulk shift", "For a manual tie: positive moves the well down.", "ms", -1000, 1000)
    stretch: tuple[tuple[float, float], ...] = ()
    max_shift_ms: float | None = setting(
        None, "Largest shift", "Reach of the search: 40 ms with checkshots, 100 ms without.", "ms", 0, 1000
    )
    max_stretch_pct: float | None = setting(
        None,
        "Largest stretch",
        "The most that stretch may change a velocity: 0 % with checkshots, 10 % without.",
        "%",
        0,
        50,
    )
    composite_radius: int = setting(
        0, "Composite", "Average the traces within this radius of the well.", "traces", 0, 10
    )

    def renamed(self, name: str) -> Self:
        """Tables of many wells are matched by name, so they keep the old one."""
        tables = {key: getattr(self, key) for key in ("checkshots", "deviation", "tops") if name != self.name}
        return self.changed(name=name, **{key: t.changed(well=t.well or self.name) for key, t in tables.items() if t})

    @model_validator(mode="after")
    def _stretch_keeps_order(self) -> Self:
        for (time, shift), (later, later_shift) in zip(self.stretch, self.stretch[1:]):
            if later <= time or later + later_shift <= time + shift:
                raise ValueError(f"the stretch at {later:g} ms turns time back on itself")
        return self


def is_wavelet_file(wavelet: str) -> bool:
    return wavelet not in ("well", "statistical") and not wavelet.startswith(("ricker:", "ormsby:"))


def wavelet_frequencies(wavelet: str) -> list[float]:
    """The numbers of "ricker:HZ" or "ormsby:F1,F2,F3,F4"."""
    kind, _, numbers = wavelet.partition(":")
    try:
        hertz = [float(number) for number in re.split(r"[,/\s-]+", numbers.strip())]
    except ValueError:
        hertz = []
    if kind == "ricker" and not (len(hertz) == 1 and 1 <= hertz[0] <= 5000):
        raise ValueError('a Ricker wavelet needs its peak frequency, as in "ricker:30"')
    if kind == "ormsby" and not (len(hertz) == 4 and 0 <= hertz[0] < hertz[1] <= hertz[2] < hertz[3] <= 5000):
        raise ValueError('an Ormsby wavelet needs four rising frequencies, as in "ormsby:5,10,60,80"')
    return hertz


def _read_wavelet(wavelet: str, info: ValidationInfo) -> str:
    if is_wavelet_file(wavelet):
        return read_path(wavelet, info)
    wavelet_frequencies(wavelet)
    return wavelet


def _write_wavelet(wavelet: str, info: SerializationInfo) -> str:
    return write_path(wavelet, info) if is_wavelet_file(wavelet) else wavelet


class StackSpec(Settings):
    name: Name
    file: FileName
    angles: tuple[float, float]
    wavelet: Annotated[str, AfterValidator(_read_wavelet), PlainSerializer(_write_wavelet)] = "well"
    use: bool = True
    mode: Literal["pp", "ps"] = setting("pp", "Wave", "Compressional (PP) or converted (PS) reflections.")
    time: Literal["pp", "ps"] | None = setting(
        None, "Time axis", "Choose PP for a PS stack that is already in PP time.", unset="as the wave"
    )
    gathers: Literal["angle", "offset"] | None = setting(
        None, "Gathers hold", "Whether a gather's header word is an angle in degrees or an offset in metres."
    )
    polarity: Literal["normal", "reversed"] = setting(
        "normal", "Polarity", "Normal: a rise in impedance is a positive amplitude."
    )
    phase_deg: float | None = setting(
        None, "Phase", "Constant phase of the wavelet. A tie finds it unless it is set.", "°", -180, 180
    )
    wavelet_length_ms: float | None = setting(None, "Wavelet length", "Length of an estimated wavelet.", "ms", 20, 600)
    align_ms: float = setting(
        0.0, "Align by up to", "Correct time shifts against the nearest stack; 0 leaves them.", "ms", 0, 40
    )
    noise_pct: float | None = setting(
        None, "Noise", "RMS noise as a share of the signal; otherwise from the tie or from neighbours.", "%", 0.01, 300
    )
    headers: SegyHeaders = Field(default_factory=SegyHeaders)

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if not 0 <= self.angles[0] <= self.angles[1] <= 75:
            raise ValueError("angles must rise, between 0° and 75°")
        if self.mode == "ps" and self.angles[1] == 0:
            raise ValueError("a PS stack has no amplitude at 0°; give its range of angles")
        if self.mode == "pp" and self.time == "ps":
            raise ValueError('only a stack with mode = "ps" can be in PS time')
        return self

    @property
    def in_ps_time(self) -> bool:
        return self.mode == "ps" and self.time != "pp"


class HorizonSpec(TableSource):
    name: Name
    use: bool = True
    ps_of: str | None = None


class WaveletSpec(Settings):
    name: Name
    file: FileName


class VelocitySpec(TableSource):
    """Stacking velocities, as a table of picks or as SEG-Y."""

    kind: Literal["auto", "rms", "interval"] = setting(
        "auto", "Velocities are", "Stacking (RMS) or interval velocities. Automatic goes by a table's column title."
    )
    dix: Literal["plain", "constrained"] = setting(
        "plain", "Dix conversion", "Constrained fits smooth, bounded interval velocities, and tolerates bad picks."
    )
    smoothing_m: float = setting(0.0, "Lateral smoothing", "Width of a Gaussian smoother.", "m", 0, 100000)
    lateral_mean: bool = setting(False, "Lateral mean", "Use the mean of the whole survey at every trace.")
    headers: SegyHeaders = Field(default_factory=SegyHeaders)

    @property
    def is_segy(self) -> bool:
        return self.file.lower().endswith(SEGY_SUFFIXES)
