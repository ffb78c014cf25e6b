"""A survey in map view: its outline or a slice, the wells, and the section on screen."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QColor, QTransform

from ..._engine.interpretation import CLASSES
from ..._model.survey import Geometry
from ..._workflow.viewing.inventory import WellMark
from ..._workflow.viewing.maps import MapImage, grid_of
from ..._workflow.viewing.sections import Course
from ..state.display_units import DisplayUnits
from ..theme import colour_table, faded, rgba, theme
from .canvas import Canvas
from .marks import Dots, Raster, Tag, coloured, pen
from .ranges import padded_range
from .section import Look, colour_limits, selection_image


class MapView(Canvas):
    """A `compact` map has no axes."""

    def __init__(self, compact: bool = False) -> None:
        super().__init__()
        self.geometry_shown: Geometry | None = None
        self.image: MapImage | None = None
        self.view.setAspectLocked()
        for side in ("left", "bottom") if compact else ():
            self.plot.hideAxis(side)
        self._marker = self.new_cursor()

    def put(
        self,
        geometry: Geometry,
        marks: Sequence[WellMark] = (),
        course: Course | None = None,
        image: MapImage | None = None,
        units: DisplayUnits | None = None,
    ) -> None:
        same, self.geometry_shown, self.image = geometry is self.geometry_shown, geometry, image
        labels = (
            ("Easting (m)", "Northing (m)")
            if geometry.is_mapped
            else ("CDP" if geometry.numbered_by_cdp else "Crossline", "Inline")
        )
        self.begin(image.title if image else "", *labels, grid=False)
        if image is not None and units is not None:
            inlines, crosslines, values = image.inlines, image.crosslines, units.shown(image.name, image.values)
            table, limits = colour_table(image.quantity.scale), colour_limits(values, image.quantity.scale, Look())
            layers = [
                coloured(values, limits, table),
                *([] if image.selected is None else [selection_image(image.selected)]),
            ]
            self.set_bar(
                units.title(image.name) if units.unit(image.name) else image.quantity.title,
                limits,
                table,
                CLASSES if image.quantity.scale == "class" else (),
            )
        else:
            inlines, crosslines, locations = grid_of(geometry, 200)
            layers = [(locations >= 0)[..., None] * rgba(faded(theme().accent, 255 if geometry.is_line else 50))]
        for colours in layers:
            self._add_grid(geometry, inlines, crosslines, colours)
        if course is not None and not geometry.is_line:
            on = course.locations >= 0
            self.add_line(*geometry.on_map(course.inline[on], course.crossline[on]), pen("#ff922b", 2))
        outline = np.meshgrid(*(np.linspace(lines[0], lines[-1], 20) for lines in (inlines, crosslines)))
        x, y = geometry.on_map(outline[0].ravel(), outline[1].ravel())
        for mark in marks:
            east, north = geometry.on_map(mark.inline, mark.crossline)
            if len(east):
                self.add_line(east, north, pen(theme().text, 1.5))
                self.add(Dots(east[:1], north[:1], [QColor(theme().text)], 8))
                self.add(Dots(east[:1], north[:1], [QColor(theme().base)], 4))
                self.add(Tag(mark.name, east[0], north[0], anchor=(0.5, 1.35)))
        self._marker.hide()
        self.finish(_extent(x), _extent(y), keep_zoom=same)

    def _add_grid(self, geometry: Geometry, inlines: np.ndarray, crosslines: np.ndarray, image: np.ndarray) -> None:
        if geometry.is_line:
            x, y = geometry.on_map(*(each.ravel() for each in np.meshgrid(inlines, crosslines, indexing="ij")))
            colours, which = np.unique(image.reshape(-1, 4), axis=0, return_inverse=True)
            self.add(
                Dots(
                    x,
                    y,
                    [QColor(*colour) for colour in colours.tolist()],
                    3 if self.image is None else 8,
                    which.ravel(),
                )
            )
            return
        down, across = (int(lines[1] - lines[0]) if len(lines) > 1 else 1 for lines in (inlines, crosslines))
        x, y = geometry.on_map(
            inlines[0] + down * np.array([-0.5, -0.5, 0.5]), crosslines[0] + across * np.array([-0.5, 0.5, -0.5])
        )
        self.add(Raster(image, QTransform(x[1] - x[0], y[1] - y[0], x[2] - x[0], y[2] - y[0], x[0], y[0])))

    def place_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The line numbers of the trace at a point, or None off the survey."""
        geometry = self.geometry_shown
        if geometry is None:
            return None
        if geometry.is_line:
            inlines, crosslines = (each.ravel() for each in np.meshgrid(*grid_of(geometry, 200)[:2]))
            east, north = geometry.on_map(inlines, crosslines)
            nearest = np.argmin(np.hypot(east - x, north - y))
            location = int(geometry.find(inlines[nearest], crosslines[nearest]))
        else:
            location = int(
                geometry.locate(np.array([x]), np.array([y]))[0] if geometry.is_mapped else geometry.find(y, x)
            )
        return None if location < 0 else (int(geometry.inline[location]), int(geometry.crossline[location]))

    def show_cursor(self, place: tuple[float, float] | None) -> None:
        self._marker.setVisible(place is not None and self.geometry_shown is not None)
        if place is not None and self.geometry_shown is not None:
            x, y = self.geometry_shown.on_map(np.array(place[:1]), np.array(place[1:]))
            self._marker.setPos(float(x[0]), float(y[0]))


def _extent(coordinates: np.ndarray) -> tuple[float, float]:
    """One place, or a line along an axis, has no width of its own."""
    return padded_range([coordinates - 1, coordinates + 1], 0.08)
