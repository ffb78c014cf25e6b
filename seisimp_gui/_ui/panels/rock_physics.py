"""The fits of density and Vs at the wells, and the constants behind them."""

from PySide6.QtCore import Qt

from ..._model.charts import Chart
from ..._model.recipe import RockPhysicsSpec
from ..._workflow.viewing.qc_charts import rock_physics_charts
from ..plots.chart import ChartRow
from ..state.desk import Desk
from ..widgets.layouts import STRETCH, Group, Placeholder, column, row, scrolling
from ..widgets.text import label
from .base import PANEL_WIDTH, Fetched, Panel
from .parameters import section_form


class RockPhysicsPanel(Panel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.document.changed)
        self.fit: Fetched[tuple[list[Chart], str]] = Fetched(self, "rock physics")
        keys = list(RockPhysicsSpec.model_fields)
        self.relations, self.minerals = (
            section_form(desk, "rock_physics", RockPhysicsSpec, part) for part in (keys[:6], keys[6:])
        )
        self.charts, self.summary = ChartRow(Qt.Orientation.Vertical), label("", wrap=True)
        self.page = Placeholder(self.charts)
        side = column(
            Group("Relations", self.relations, self.summary),
            Group("Minerals and water", self.minerals),
            STRETCH,
            spacing=1,
        )
        self.setLayout(row(self.page, scrolling(side, PANEL_WIDTH), spacing=0))

    def refresh(self) -> None:
        recipe = self.desk.recipe
        for form in (self.relations, self.minerals):
            form.put(recipe.rock_physics)
        self.fit.want(
            (recipe.rock_physics, recipe.wells, recipe.window_ms, recipe.background),
            lambda _: rock_physics_charts(recipe),
        )
        self.page.explain(self.fit.message)
        charts, summary = self.fit.value or ([], "")
        self.charts.put(charts)
        self.summary.setText(summary)
