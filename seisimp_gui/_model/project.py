"""What a project holds. It is immutable, so that undo is a list of these."""

from typing import Literal

from pydantic import Field

from .recipe import Recipe
from .settings import FileName, Settings
from .sources import Name


class InputRecord(Settings):
    file: FileName
    fingerprint: str


class ResultEntry(Settings):
    """A finished run. `id` names its folder among the project's data."""

    id: str = Field(pattern=r"^[0-9a-f]{12}$")
    name: Name
    created: str
    recipe: Recipe
    outputs: tuple[str, ...]
    inputs: tuple[InputRecord, ...]


class Zone(Settings):
    """A polygon on the crossplot of two quantities, in internal units."""

    name: Name
    x: str
    y: str
    vertices: tuple[tuple[float, float], ...] = Field(min_length=3)


class Track(Settings):
    quantities: tuple[str, ...]
    limits: tuple[float, float] | None = None


class Display(Settings):
    """`tracks` is None until the user arranges them."""

    tracks: tuple[Track, ...] | None = None
    index: Literal["depth", "time"] = "time"
    length_unit: Literal["m", "ft"] = "m"
    sonic: Literal["velocity", "slowness"] = "velocity"


class ProjectState(Settings):
    recipe: Recipe = Field(default_factory=Recipe)
    results: tuple[ResultEntry, ...] = ()
    zones: tuple[Zone, ...] = ()
    display: Display = Field(default_factory=Display)

    def result(self, result_id: str | None) -> ResultEntry | None:
        return next((entry for entry in self.results if entry.id == result_id), None)
