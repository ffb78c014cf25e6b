"""The base of the pyqtgraph plots: themed axes, plain-text titles, a legend, a colour bar and a context menu."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFontMetricsF,
    QImage,
    QMouseEvent,
    QPainter,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene, QWidget

from ..display_units import number
from ..theme import faded, theme
from ..widgets.basics import popup
from .marks import pen, small_font
from .pictures import picture_entries

pg.setConfigOptions(imageAxisOrder="row-major", antialias=True)
_CLICK_PIXELS = 4


class _Trim(QGraphicsItem):
    """The title and legend above the axes, and the colour bar beside them."""

    def __init__(self, canvas: "Canvas") -> None:
        super().__init__()
        self._canvas = canvas
        self.title, self.note = "", ""
        self.legend: list[tuple[str, QColor]] = []
        self.bar: tuple[str, tuple[float, float], np.ndarray, Sequence[str]] | None = None

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1e4, 1e4)

    def placed_legend(self) -> list[tuple[float, int, str, QColor]]:
        """Each entry's x and row. The first row is the title's, so entries start there only if they all fit."""
        metrics, room = QFontMetricsF(small_font()), self._canvas.width() - 12
        entries = [
            (metrics.elidedText(text, Qt.TextElideMode.ElideRight, 190), colour) for text, colour in self.legend[:24]
        ]
        widths = [metrics.horizontalAdvance(text) + 22 for text, _ in entries]
        beside = QFontMetricsF(small_font(True)).horizontalAdvance(self.title) + 24 + sum(widths) < room
        x, line, placed = (room - sum(widths) + 8, 0, []) if beside else (8.0, 1, [])
        for (text, colour), width in zip(entries, widths):
            if not beside and x + width > room + 12 and x > 8:
                x, line = 8.0, line + 1
            placed.append((x, line, text, colour))
            x += width
        return placed

    def paint(self, painter: QPainter, *_: object, **__: object) -> None:
        height, plot = QFontMetricsF(small_font()).height() + 2, self._canvas.view.sceneBoundingRect()
        painter.setPen(QColor(theme().text))
        painter.setFont(small_font(True))
        title = painter.fontMetrics().elidedText(self.title, Qt.TextElideMode.ElideRight, self._canvas.width() - 16)
        painter.drawText(QRectF(8, 3, 1e4, height), Qt.AlignmentFlag.AlignVCenter, title)
        painter.setFont(small_font())
        for x, line, text, colour in self.placed_legend():
            painter.fillRect(QRectF(x, 3 + (line + 0.5) * height - 2, 10, 4), colour)
            painter.drawText(QRectF(x + 13, 3 + line * height, 1e4, height), Qt.AlignmentFlag.AlignVCenter, text)
        if self.note:
            note = painter.fontMetrics().elidedText(self.note, Qt.TextElideMode.ElideRight, int(plot.width()) - 12)
            box = QRectF(plot.left() + 3, plot.top() + 2, painter.fontMetrics().horizontalAdvance(note) + 6, height)
            painter.fillRect(box, faded(theme().base, 215))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, note)
        if self.bar:
            self._paint_bar(painter, plot, height, *self.bar)

    def _paint_bar(
        self,
        painter: QPainter,
        plot: QRectF,
        height: float,
        title: str,
        limits: tuple[float, float],
        table: np.ndarray,
        names: Sequence[str],
    ) -> None:
        bar = QRectF(plot.right() + 8, plot.top(), 10, plot.height())
        strip = np.ascontiguousarray(table[::-1])
        painter.drawImage(bar, QImage(strip.data, 1, 256, 3, QImage.Format.Format_RGB888).copy())
        if names:
            marks = {(at + 0.5) / len(names): name.capitalize() for at, name in enumerate(names)}
        else:
            marks = {
                (value - limits[0]) / (limits[1] - limits[0]): number(value)
                for value in round_values(*limits, bar.height() / 45)
            }
        for share, text in marks.items():
            y = bar.bottom() - share * bar.height()
            painter.drawText(QRectF(bar.right() + 3, y - height / 2, 100, height), Qt.AlignmentFlag.AlignVCenter, text)
        if not names:
            painter.translate(self._canvas.width() - height - 1, bar.bottom() + 15)
            painter.rotate(-90)
            text = painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, int(bar.height()) + 30)
            painter.drawText(QRectF(0, 0, bar.height() + 30, height), Qt.AlignmentFlag.AlignCenter, text)


def round_values(low: float, high: float, count: float) -> list[float]:
    """About `count` round numbers from `low` to `high`."""
    if not high > low or not np.isfinite(high - low):
        return []
    rough = (high - low) / max(count, 2)
    decade = 10 ** np.floor(np.log10(rough))
    step = decade * next(factor for factor in (1, 2, 5, 10) if factor * decade >= 0.8 * rough)
    return [float(f"{value:.10g}") + 0.0 for value in step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)]


class _Axis(pg.AxisItem):
    """Round labels that never crowd, with no exponents on coordinates."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        room = 36 if self.orientation == "left" else 30 + 8 * len(f"{max(abs(low), abs(high)):.0f}")
        values = round_values(min(low, high), max(low, high), size / room)
        if self.orientation != "left":
            # Decimals, which the ends of the axis do not foretell, need room too.
            room = max([room, *(22 + 8 * len(text) for text in self.tickStrings(values, 1, 1))])
            values = round_values(min(low, high), max(low, high), size / room)
        return [(values[1] - values[0] if len(values) > 1 else 1.0, values)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{value:.9g}" for value in values]


class Canvas(pg.GraphicsView):
    """The wheel zooms, a drag pans, and a double click shows everything again."""

    hovered = Signal(float, float)
    left = Signal()
    clicked = Signal(float, float)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        # Qt's spatial index can keep a removed item whose bounds followed the view, and crash when it next paints.
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.plot = pg.PlotItem(enableMenu=False, axisItems={side: _Axis(side) for side in ("left", "bottom")})
        self.plot.hideButtons()
        self.view = self.plot.getViewBox()
        self.view.disableAutoRange()
        self.setCentralItem(self.plot)
        self.setMinimumSize(120, 110)
        self._trim = _Trim(self)
        self._trim.setZValue(100)
        self.scene().addItem(self._trim)
        self.menu_entries: Callable[[], list[Any]] = list
        self._items: list[QGraphicsItem] = []
        self._home: tuple[tuple[float, float], tuple[float, float]] | None = None
        self._pressed: QPointF | None = None
        self.begin()

    @property
    def title(self) -> str:
        return self._trim.title

    @property
    def note(self) -> str:
        return self._trim.note

    def begin(
        self, title: str = "", x_label: str = "", y_label: str = "", downwards: bool = False, grid: bool = True
    ) -> None:
        """Start a new drawing, in the current theme."""
        for item in self._items:
            self.view.removeItem(item)
        self._items.clear()
        self._trim.title, self._trim.note, self._trim.legend, self._trim.bar = title, "", [], None
        look = (theme(), x_label, y_label, downwards, grid)
        if look != getattr(self, "_look", None):
            self._look = look
            self.setBackground(theme().base)
            self.view.invertY(downwards)
            self.view.setBorder(pen(theme().line))
            for side, text in (("bottom", x_label), ("left", y_label)):
                axis = self.plot.getAxis(side)
                axis.setStyle(tickFont=small_font(), maxTickLevel=0, tickAlpha=110 if grid else 255)
                axis.enableAutoSIPrefix(False)
                axis.setPen(pen(theme().line))
                axis.setTextPen(theme().muted)
                axis.setGrid(110 if grid else False)
                axis.label.setFont(small_font())
                axis.setLabel(html.escape(text), color=theme().text)

    def add(self, item: Any, legend: str = "", colour: str | QColor = "") -> Any:
        self.view.addItem(item, ignoreBounds=True)
        self._items.append(item)
        if legend:
            self._trim.legend.append((legend, QColor(colour)))
        return item

    def add_line(self, x: np.ndarray, y: np.ndarray, line: QPen, legend: str = "") -> Any:
        curve = pg.PlotCurveItem(
            np.asarray(x, float), np.asarray(y, float), pen=line, connect="finite", antialias=len(x) < 3000
        )
        return self.add(curve, legend, line.color())

    def add_image(self, rgba: np.ndarray, x: tuple[float, float], y: tuple[float, float]) -> Any:
        """Rows run along y. The limits are the image's outer edges."""
        image = self.add(pg.ImageItem(rgba, autoLevels=False))
        image.setRect(QRectF(x[0], y[0], x[1] - x[0], y[1] - y[0]))
        image.setZValue(-10 + len(self._items) / 1000)
        return image

    def add_marker(self) -> Any:
        """A hidden ring, for the linked cursor."""
        ring = self.add(pg.TargetItem(size=13, symbol="o", pen=pen(theme().selection, 2), brush=None, movable=False))
        ring.setZValue(30)
        ring.hide()
        return ring

    def set_bar(self, title: str, limits: tuple[float, float], table: np.ndarray, names: Sequence[str] = ()) -> None:
        self._trim.bar = (title, limits, table, names)

    def finish(self, x: tuple[float, float], y: tuple[float, float], note: str = "", keep_zoom: bool = False) -> None:
        """`x` and `y` are the ranges that show everything."""
        self._trim.note = note
        zoomed = self._home is not None and keep_zoom and self._is_zoomed
        self._home = (x, y)
        self._fit_margins()
        if not zoomed:
            self.show_all()

    _is_zoomed = False

    def show_all(self) -> None:
        self._is_zoomed = False
        if self._home:
            self.view.setRange(xRange=self._home[0], yRange=self._home[1], padding=0)

    def _fit_margins(self) -> None:
        lines = 1 + max((line for _, line, _, _ in self._trim.placed_legend()), default=0)
        top = 8 + lines * (QFontMetricsF(small_font()).height() + 2) if self._trim.title or self._trim.legend else 6
        bar = self._trim.bar
        right = 12 if bar is None else 100 if bar[3] else 78
        self.plot.layout.setContentsMargins(2, top, right, 2)
        self._trim.update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if hasattr(self, "_trim"):
            self._fit_margins()
            if not self._is_zoomed:
                self.plot.layout.activate()
                self.show_all()

    def _at(self, event: QMouseEvent) -> QPointF | None:
        scene = self.mapToScene(event.position().toPoint())
        return self.view.mapSceneToView(scene) if self.view.sceneBoundingRect().contains(scene) else None

    def pixel_of(self, x: float, y: float) -> Any:
        return self.mapFromScene(self.view.mapViewToScene(QPointF(x, y)))

    def wheelEvent(self, event: Any) -> None:
        self._is_zoomed = True
        super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        if event.button() != Qt.MouseButton.RightButton:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._pressed is not None and (event.position() - self._pressed).manhattanLength() > _CLICK_PIXELS:
            self._pressed, self._is_zoomed = None, True
        if (point := self._at(event)) is not None:
            self.hovered.emit(point.x(), point.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point, pressed, self._pressed = self._at(event), self._pressed, None
        if pressed is not None and point is not None:
            self.clicked.emit(point.x(), point.y())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_all()

    def leaveEvent(self, event: QEvent) -> None:
        self.left.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        popup(
            self, event.globalPos(), [*self.menu_entries(), ("Show all", self.show_all), None, *picture_entries(self)]
        )


def padded_range(arrays: Sequence[np.ndarray], margin: float = 0.04, clip_pct: float = 0.0) -> tuple[float, float]:
    values = np.concatenate([np.ravel(each) for each in (*arrays, np.empty(0))])
    values = values[np.isfinite(values)]
    if not len(values):
        return 0.0, 1.0
    low, high = (
        np.percentile(values, [clip_pct, 100 - clip_pct]).tolist()
        if clip_pct
        else (float(values.min()), float(values.max()))
    )
    pad = margin * (high - low) if high - low > 1e-9 * abs(high) else 0.05 * abs(low) or 0.5
    return low - pad, high + pad
