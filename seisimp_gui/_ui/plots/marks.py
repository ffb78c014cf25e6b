"""What plots are drawn with: fonts, pens, colours, dots and tags."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPen,
)
from PySide6.QtWidgets import QGraphicsItem

from ..theme import faded, theme


def small_font(bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(max(font.pointSizeF() - 1, 7.5))
    font.setBold(bold)
    return font


def pen(colour: str | QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    result = QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.BevelJoin)
    result.setCosmetic(True)
    return result


def coloured(values: np.ndarray, limits: tuple[float, float], table: np.ndarray) -> np.ndarray:
    """RGBA bytes; transparent where a value is NaN."""
    scaled = (values - limits[0]) * (255.99 / ((limits[1] - limits[0]) or 1.0))
    lookup = np.r_[np.c_[table, np.full(256, 255)], np.zeros((1, 4))].astype(np.uint8).view(np.uint32)[:, 0]
    index = np.where(np.isnan(scaled), 256, np.clip(scaled, 0, 255)).astype(np.intp, order="C")
    return lookup.take(index).view(np.uint8).reshape(*values.shape, 4)


class Dots(pg.GraphicsObject):
    """Round points of one size, in a few colours. Far quicker than a scatter item, and vectors in an SVG."""

    def __init__(
        self, x: np.ndarray, y: np.ndarray, colours: Sequence[QColor], size: float, which: np.ndarray | None = None
    ) -> None:
        super().__init__()
        known = np.isfinite(x + y)
        self._points, self._colours, self._size = np.c_[x, y][known], colours, size
        self._which = np.zeros(known.sum(), int) if which is None else which[known]

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: object) -> None:
        matrix = painter.transform()
        pixels = self._points @ [[matrix.m11(), matrix.m12()], [matrix.m21(), matrix.m22()]] + (
            matrix.dx(),
            matrix.dy(),
        )
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index in np.unique(self._which):
            chosen = pixels[(self._which == index) & (np.abs(pixels).max(axis=1) < 1e5)]
            polygon = pg.functions.create_qpolygonf(len(chosen))
            pg.functions.ndarray_from_qpolygonf(polygon)[:] = chosen
            painter.setPen(QPen(self._colours[index], self._size, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
            painter.drawPoints(polygon)


class Tag(QGraphicsItem):
    """Plain text at a point of the plot, on a pale ground. `anchor` is the corner of the text that sits there."""

    def __init__(
        self, text: str, x: float, y: float, colour: str | None = None, anchor: tuple[float, float] = (0, 1)
    ) -> None:
        super().__init__()
        metrics = QFontMetricsF(small_font())
        self._text, self._colour = metrics.elidedText(text, Qt.TextElideMode.ElideRight, 150), colour or theme().text
        width, height = metrics.horizontalAdvance(self._text) + 6, metrics.height()
        self._box = QRectF(-anchor[0] * width, -anchor[1] * height, width, height)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations)
        self.setPos(x, y)
        self.setZValue(20)

    def boundingRect(self) -> QRectF:
        return self._box

    def paint(self, painter: QPainter, *_: object, **__: object) -> None:
        painter.fillRect(self._box, faded(theme().base, 205))
        painter.setFont(small_font())
        painter.setPen(QColor(self._colour))
        painter.drawText(self._box, Qt.AlignmentFlag.AlignCenter, self._text)
