"""A crossplot: wells' samples over a volume's density image, with a regression, templates and a polygon."""

from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent

from ..._engine.interpretation import CLASSES
from ..._engine.sampling import correlation, rms
from ..._model.quantities import Scale
from ..._workflow.viewing.clouds import Cloud
from ..state.display_units import number
from ..theme import colour_table, faded, theme
from .canvas import Canvas
from .marks import Dots, Line, Tag, coloured, pen
from .ranges import padded_range

_SHADES, _CLOSE_PIXELS = 24, 9


@dataclass
class Points:
    """Samples of one well, or of one version of it. `lit` marks those inside the polygon."""

    label: str
    x: np.ndarray
    y: np.ndarray
    colour: str
    values: np.ndarray | None = None
    lit: np.ndarray | None = None
    faint: bool = False


@dataclass
class Scatter:
    """With `one_to_one`, both axes take one range, and the statistics are errors."""

    title: str
    x_label: str
    y_label: str
    points: list[Points]
    cloud: Cloud | None = None
    colour_title: str = ""
    colour_scale: Scale = "property"
    one_to_one: bool = False
    regression: bool = True
    templates: dict[str, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)
    polygon: np.ndarray | None = None


class CrossplotView(Canvas):
    """While `drawing`, clicks add corners, and a click on the first corner or a double click closes the polygon."""

    polygon_drawn = Signal(object)
    drawing_changed = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.scatter = Scatter("", "", "", [])
        self.drawing = False
        self._corners: list[tuple[float, float]] = []
        self._sketch = Line(np.empty(0), np.empty(0), pen(theme().selection, 1.6, Qt.PenStyle.DashLine))
        self._marker = self.new_cursor()
        self.clicked.connect(self._add_corner)
        self.put(self.scatter)

    def put(self, scatter: Scatter) -> None:
        same_axes = (scatter.x_label, scatter.y_label) == (self.scatter.x_label, self.scatter.y_label)
        self.scatter, cloud = scatter, scatter.cloud
        self.begin(scatter.title, scatter.x_label, scatter.y_label)
        main = [points for points in scatter.points if not points.faint]
        table, limits = colour_table(scatter.colour_scale), self._colour_limits(main)
        if cloud is not None:
            self.add_image(self._cloud_image(cloud, limits, table), cloud.x_limits, cloud.y_limits)
        for points in scatter.points:
            self._add_points(points, limits, table)
        if scatter.colour_title:
            self.set_bar(scatter.colour_title, limits, table, CLASSES if scatter.colour_scale == "class" else ())
        x_range = padded_range([*(p.x[np.isfinite(p.y)] for p in main), *([np.array(cloud.x_limits)] if cloud else [])])
        y_range = padded_range([*(p.y[np.isfinite(p.x)] for p in main), *([np.array(cloud.y_limits)] if cloud else [])])
        if scatter.one_to_one:
            x_range = y_range = (min(x_range[0], y_range[0]), max(x_range[1], y_range[1]))
        note = self._add_statistics(main, x_range)
        for (name, (x, y)), colour in zip(scatter.templates.items(), (theme().muted, *theme().classes[1:])):
            self.add_line(x, y, pen(colour, 2))
            inside = np.flatnonzero((x > x_range[0]) & (x < x_range[1]) & (y > y_range[0]) & (y < y_range[1]))
            if len(inside):
                at = inside[-1]
                self.add(
                    Tag(name, x[at], y[at], colour, (float(x[at] > np.mean(x_range)), float(y[at] < np.mean(y_range))))
                )
        outline = np.empty((0, 2)) if scatter.polygon is None else np.r_[scatter.polygon, scatter.polygon[:1]]
        self.add_line(outline[:, 0], outline[:, 1], pen(theme().selection, 1.6))
        self.add(self._sketch)
        self._marker.hide()
        self.finish(x_range, y_range, note, keep_zoom=same_axes)

    def _colour_limits(self, main: list[Points]) -> tuple[float, float]:
        cloud = self.scatter.cloud
        if self.scatter.colour_scale == "class":
            return -0.5, len(CLASSES) - 0.5
        values = [points.values for points in main if points.values is not None]
        return padded_range([*values, *([cloud.colour] if cloud and cloud.colour is not None else [])], 0, 1)

    def _cloud_image(self, cloud: Cloud, limits: tuple[float, float], table: np.ndarray) -> np.ndarray:
        """Colour is the third quantity, and opacity the number of samples."""
        if cloud.colour is None:
            image = np.empty((*cloud.counts.shape, 4), np.uint8)
            image[:] = QColor(theme().accent).getRgb()
        else:
            image = coloured(cloud.colour, limits, table)
        weight = np.log1p(cloud.counts) / np.log1p(max(cloud.counts.max(), 1))
        image[..., 3] = np.where(cloud.counts > 0, 50 + 170 * weight, 0)
        return image

    def _add_points(self, points: Points, limits: tuple[float, float], table: np.ndarray) -> None:
        if points.lit is not None and points.lit.any():
            self.add(Dots(points.x[points.lit], points.y[points.lit], [QColor(theme().selection)], 8))
        if points.values is None or points.faint:
            self.add(
                Dots(
                    points.x, points.y, [faded(points.colour, 60 if points.faint else 190)], 3 if points.faint else 3.6
                ),
                points.label,
                faded(points.colour, 90 if points.faint else 255),
            )
            return
        shade = np.clip(
            np.nan_to_num((points.values - limits[0]) / (limits[1] - limits[0])) * _SHADES, 0, _SHADES - 1
        ).astype(int)
        shades = [QColor(*table[int((at + 0.5) * 256 / _SHADES)].tolist()) for at in range(_SHADES)]
        if self.scatter.cloud is not None:
            self.add(Dots(points.x, points.y, [faded(theme().text, 150)], 5))
        self.add(Dots(points.x, points.y, shades, 3.6, shade))

    def _add_statistics(self, main: list[Points], x_range: tuple[float, float]) -> str:
        x, y = (np.concatenate([np.empty(0), *(getattr(points, axis) for points in main)]) for axis in "xy")
        x, y = x[np.isfinite(x + y)], y[np.isfinite(x + y)]
        ends, guide = np.array(x_range), pen(theme().muted, 1, Qt.PenStyle.DashLine)
        if self.scatter.one_to_one:
            self.add_line(ends, ends, guide)
            return (
                f"r {correlation(x, y):.2f} · RMS {number(rms(y - x))} · bias "
                f"{number(float(np.mean(y - x)))} · n {len(x)}"
                if len(x) > 2
                else ""
            )
        if not self.scatter.regression or len(x) < 3 or np.ptp(x) == 0:
            return ""
        slope = np.cov(x, y)[0, 1] / np.var(x, ddof=1)
        intercept = float(y.mean() - slope * x.mean())
        self.add_line(ends, intercept + slope * ends, guide)
        return (
            f"y = {slope:.3g} x {'−' if intercept < 0 else '+'} {number(abs(intercept))} "
            f"· r {correlation(x, y):.2f} · n {len(x)}"
        )

    def mark(self, x: float | None, y: float | None) -> None:
        visible = x is not None and y is not None and bool(np.isfinite(x + y))
        self._marker.setVisible(visible)
        if visible:
            self._marker.setPos(x, y)

    def set_drawing(self, drawing: bool) -> None:
        self.drawing, self._corners = drawing, []
        self._show_corners()
        self.viewport().setCursor(Qt.CursorShape.CrossCursor if drawing else Qt.CursorShape.ArrowCursor)
        self.drawing_changed.emit(drawing)

    def _add_corner(self, x: float, y: float) -> None:
        if not self.drawing:
            return
        if (
            len(self._corners) >= 3
            and (self.pixel_of(x, y) - self.pixel_of(*self._corners[0])).manhattanLength() < _CLOSE_PIXELS
        ):
            self._close()
        else:
            self._corners.append((x, y))
            self._show_corners()

    def _show_corners(self) -> None:
        self._sketch.set_points(*np.reshape(self._corners[:1] + self._corners, (-1, 2)).T)
        self.redraw()

    def _close(self) -> None:
        corners = np.array(self._corners)
        self.set_drawing(False)
        if len(corners) >= 3:
            self.polygon_drawn.emit(corners)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.drawing:
            self._close()
        else:
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.drawing and event.key() == Qt.Key.Key_Escape:
            self.set_drawing(False)
        else:
            event.ignore()
