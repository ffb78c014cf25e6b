"""What all panels share: the document, the live result at the wells, the run, and the linked cursor and selection."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from PySide6.QtCore import QObject, Signal

from ..._model.project import ProjectState, ResultEntry, Zone
from ..._model.recipe import Recipe, unused_name
from ..._model.results import Outcome, WellResult
from ..._model.survey import Geometry
from ..._workflow.inversion.calibration import Calibration, calibrate
from ..._workflow.inversion.validation import why_not_blind, with_blind
from ..._workflow.inversion.well_results import outcome_of, trace_result
from ..._workflow.methods import METHODS
from ..._workflow.monitor import Monitor
from ..._workflow.projects.stored_results import open_result, run_into_project
from ..._workflow.runs.run import Started
from ..._workflow.viewing import layers
from ..._workflow.viewing.inventory import Inventory, WellMark, listed_items, take_inventory
from ..._workflow.viewing.zones import inside_zone
from .display_units import DisplayUnits
from .document import Document
from .jobs import Jobs
from .pointing import Interval
from .redraws import Redraws

# Jobs in lanes whose names start with one of these show their progress, and can be cancelled.
RUN, TASK = "run", "task"


@dataclass(frozen=True, eq=False)
class Shown:
    """An outcome on screen: the live one, which has its calibration, or a stored result's."""

    label: str
    outcome: Outcome
    geometry: Geometry
    calibration: Calibration | None = None


class Desk(QObject):
    inventory_changed = Signal()
    shown_changed = Signal()
    sources_changed = Signal()
    volumes_grew = Signal()
    well_changed = Signal()
    selection_changed = Signal()
    place_changed = Signal()
    cursor_moved = Signal(object)
    theme_changed = Signal()
    alerted = Signal(str)
    informed = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs, self.document, self.redraws = Jobs(self), Document(self), Redraws(self)
        self.scheduler = ""
        self._reset()
        self.document.changed.connect(self._state_changed)
        self.document.refused.connect(self.alerted)
        self.jobs.progressed.connect(self._progressed)
        self.jobs.ended.connect(self._ended)

    def _reset(self) -> None:
        self.inventory = Inventory()
        self.live: Shown | None = None
        self.live_error = ""
        self.stored: Shown | None = None
        self.result_id: str | None = None
        self.compared_id: str | None = None
        self.previous: Shown | None = None
        self.running: layers.Source | None = None
        self.well_name: str | None = None
        self.probe: WellResult | None = None
        self.blind = False
        self.zone: Zone | None = None
        self.interval: Interval | None = None
        self.place: tuple[float, float] | None = None
        self.line_kind: Literal["inline", "crossline", "wells"] = "inline"
        self._sources: dict[object, layers.Source] = {}

    def restart(self) -> None:
        """Forget everything about the project that was open, before another takes its place."""
        self.jobs.stop_all()
        self._reset()
        for signal in (self.inventory_changed, self.shown_changed, self.sources_changed, self.selection_changed):
            signal.emit()

    @property
    def recipe(self) -> Recipe:
        return self.document.recipe

    @property
    def units(self) -> DisplayUnits:
        return DisplayUnits(self.document.state.display)

    @property
    def shown(self) -> Shown | None:
        return self.stored or self.live

    def _state_changed(self, before: ProjectState) -> None:
        state = self.document.state
        names = [well.name for well in state.recipe.wells]
        if self.well_name not in names:
            self.well_name = next((well.name for well in state.recipe.used_wells), next(iter(names), None))
            self.well_changed.emit()
        if self.compared_id and state.result(self.compared_id) is None:
            self.compared_id = self.previous = None
        if self.result_id and (state.recipe != before.recipe or state.result(self.result_id) is None):
            self.show_result(None)
        if listed_items(state) != listed_items(before):
            self.take_inventory()
        if (state.recipe, state.results) != (before.recipe, before.results):
            self.sources_changed.emit()
        if state.recipe != before.recipe:
            self.invert_at_wells()

    def reload(self) -> None:
        """Notice files that have changed on disk."""
        self._sources.clear()
        self.take_inventory()
        self.invert_at_wells()

    def take_inventory(self) -> None:
        state = self.document.state
        self.jobs.submit(
            "inventory", self, lambda monitor: take_inventory(state, monitor), self._set_inventory, self.alerted.emit
        )

    def _set_inventory(self, inventory: Inventory) -> None:
        self.inventory = inventory
        self.inventory_changed.emit()

    def why_not_run(self) -> str | None:
        recipe = self.recipe
        if not recipe.used_stacks:
            return "Import seismic first." if not recipe.stacks else "Switch a stack on in the project tree."
        if missing := METHODS[recipe.method].missing(recipe.used_stacks):
            return f"The method {missing}"
        if not recipe.used_wells and recipe.background.source in ("wells", "merged"):
            return "Import a well, or take the background from velocities or a trend."
        return None

    def invert_at_wells(self) -> None:
        recipe = self.recipe
        if cause := self.why_not_run():
            self.jobs.cancel("live")
            self._live_failed(cause)
            return

        def work(monitor: Monitor) -> Shown | None:
            calibration = calibrate(recipe, monitor)
            outcome, geometry = outcome_of(calibration, monitor), calibration.plan.survey.geometry
            monitor.deliver(Shown("Current settings", outcome, geometry, calibration))
            if not recipe.blind_wells or why_not_blind(recipe):
                return None
            return Shown("Current settings", with_blind(outcome, recipe, monitor), geometry, calibration)

        self.jobs.submit("live", self, work, self._set_live, self._live_failed, self._set_live)

    def _set_live(self, live: Shown | None) -> None:
        if live is None:
            return
        before, self.live, self.live_error = self.live, live, ""
        is_new = before is None or before.calibration is not live.calibration
        if is_new and before is not None and self.compared_id is None:
            self.previous = before
        if is_new and self.probe is not None and self.place is not None:
            self.invert_trace(*self.place)
        self.shown_changed.emit()
        if is_new:
            self.sources_changed.emit()

    def _live_failed(self, cause: str) -> None:
        self.live, self.live_error, self.probe = None, cause, None
        self.shown_changed.emit()
        self.sources_changed.emit()

    def show_result(self, result_id: str | None) -> None:
        """Show a stored result at the wells, or with None the live one again."""
        self.result_id, self.stored = result_id, None
        self.jobs.cancel("stored")
        if entry := self.document.state.result(result_id):
            self._open("stored", entry, "stored")
        else:
            self.shown_changed.emit()
        self.sources_changed.emit()

    def compare_with(self, result_id: str | None) -> None:
        """Keep a stored result as the faint trace, in place of the previous live one."""
        self.compared_id, self.previous = result_id, None
        self.jobs.cancel("compared")
        if entry := self.document.state.result(result_id):
            self._open("compared", entry, "previous")
        else:
            self.shown_changed.emit()

    def _open(self, lane: str, entry: ResultEntry, attribute: str) -> None:
        folder = self.document.project.result_folder(entry.id)

        def work(monitor: Monitor) -> Shown:
            result = open_result(folder)
            return Shown(entry.name, result.outcome, result.geometry)

        def done(shown: Shown) -> None:
            setattr(self, attribute, shown)
            self.shown_changed.emit()

        self.jobs.submit(lane, self, work, done, self.alerted.emit)

    def run(self) -> None:
        document, recipe, scheduler = self.document, self.recipe, self.scheduler.strip() or None
        if recipe.blind_wells and why_not_blind(recipe):
            recipe = recipe.changed(blind_wells=False)
        name, project = unused_name(recipe.method, [entry.name for entry in document.state.results]), document.project

        def started(begun: Started) -> None:
            self.running = layers.running_source(begun)
            self.sources_changed.emit()

        def finished(entry: ResultEntry) -> None:
            self.running = None
            document.edit("Run", lambda state: state.changed(results=(*state.results, entry)))
            self.informed.emit(f"Finished {entry.name}: {len(entry.outputs)} volumes.")

        self.jobs.submit(
            RUN,
            self,
            lambda m: run_into_project(project, recipe, name, m, scheduler),
            finished,
            self.alerted.emit,
            started,
        )

    def _progressed(self, lane: str, *_: object) -> None:
        if lane == RUN and self.running is not None:
            self.volumes_grew.emit()

    def _ended(self, lane: str) -> None:
        if lane == RUN and self.running is not None:
            self.running = None
            self.sources_changed.emit()

    def sources(self) -> list[layers.Source]:
        """What the viewers can show, best first: the run, the shown or newest result, the preview, the inputs."""
        project, recipe = self.document.project, self.recipe
        makers: dict[object, Callable[[], layers.Source]] = {}
        newest_first = self.document.state.results[::-1]
        for entry in sorted(newest_first, key=lambda entry: entry.id != self.result_id):
            makers[entry.id, entry.name, project.path, entry.inputs] = partial(
                layers.result_source, entry, project.result_folder(entry.id)
            )
        if self.live and (calibration := self.live.calibration):
            makers[calibration] = partial(layers.preview_source, calibration.recipe, calibration.plan)
        if recipe.stacks:
            makers["seismic", recipe.stacks, recipe.velocities] = partial(layers.seismic_source, recipe)
            makers["background", recipe] = partial(layers.background_source, recipe)
        # A source stays the same object while it stands for the same data, so that the viewers need not read it again.
        self._sources = {key: self._sources.get(key) or make() for key, make in makers.items()}
        return [*filter(None, [self.running]), *self._sources.values()]

    def inverted_source(self) -> layers.Source | None:
        """The volumes that go with the outcome on screen."""
        sources = [source for source in self.sources() if source.inverted]
        fitting = (s for s in sources if s.key in ("running", self.result_id) or s.recipe.inverts_as(self.recipe))
        return next(fitting, next(iter(sources), None))

    def zone_lookup(self) -> tuple[Zone, layers.Source] | None:
        """The polygon as it applies to volumes, which have no logs, and the volumes to look it up in."""
        source = self.inverted_source() if self.zone else None
        if self.zone is None or source is None:
            return None
        x, y = (key.partition(":")[0] for key in (self.zone.x, self.zone.y))
        return None if x == y else (self.zone.changed(x=x, y=y), source)

    def marks(self) -> list[WellMark]:
        """The wells as tied, where the outcome has them, and otherwise as given."""
        marks = dict(self.inventory.marks)
        for well in self.shown.outcome.wells if self.shown else ():
            assert self.shown is not None
            rows = np.flatnonzero((well.times >= well.twt[0]) & (well.times <= well.twt[-1]))
            path, geometry = well.path[rows], self.shown.geometry
            tops = [(name, time) for name, _, time in well.tops]
            marks[well.name] = WellMark(
                well.name, well.times[rows], geometry.inline[path], geometry.crossline[path], tops
            )
        return list(marks.values())

    def well_result(self, name: str | None = None, shown: Shown | None = None) -> WellResult | None:
        """A well's result, blind if that is asked for and there is one. With no name, the well or trace in focus."""
        if name is None and self.probe is not None:
            return None if shown else self.probe
        shown = shown or self.shown
        name = name or self.well_name
        return (shown.outcome.well(name, self.blind) or shown.outcome.well(name)) if shown else None

    def select_well(self, name: str) -> None:
        self.well_name, self.probe = name, None
        self.jobs.cancel("probe")
        if mark := next((mark for mark in self.marks() if mark.name == name), None):
            self.go_to(*mark.middle)
        self.well_changed.emit()

    def go_to(self, inline: float, crossline: float) -> None:
        self.place = (inline, crossline)
        self.place_changed.emit()

    def set_line_kind(self, kind: Literal["inline", "crossline", "wells"]) -> None:
        self.line_kind = kind
        self.place_changed.emit()

    def invert_trace(self, inline: float, crossline: float) -> None:
        """Show one trace's inversion in place of a well, with the current settings."""
        self.go_to(inline, crossline)
        if self.live is None or self.live.calibration is None:
            return
        plan = self.live.calibration.plan
        location = int(plan.survey.geometry.find(inline, crossline))

        def done(result: WellResult) -> None:
            self.probe = result
            self.well_changed.emit()
            self.informed.emit(f"{result.name} is shown in Well QC.")

        if location >= 0:
            self.jobs.submit("probe", self, lambda _: trace_result(plan, location), done, self.alerted.emit)

    def show_blind(self, blind: bool) -> None:
        self.blind = blind
        self.well_changed.emit()

    def select_zone(self, zone: Zone | None) -> None:
        self.zone = zone
        self.selection_changed.emit()

    def select_interval(self, interval: Interval | None) -> None:
        self.interval = interval
        self.selection_changed.emit()

    def clear_selection(self) -> None:
        self.zone = self.interval = None
        self.selection_changed.emit()

    def counted(self, well: WellResult) -> np.ndarray:
        """The samples that crossplots and scores use: the window, within the interval if there is one."""
        times = self.interval.times(well) if self.interval else (-np.inf, np.inf)
        return well.in_window & (False if times is None else (well.times >= times[0]) & (well.times <= times[1]))

    def in_zone(self, well: WellResult) -> np.ndarray:
        """The samples inside the polygon."""
        x, y = (well.curve(key) for key in (self.zone.x, self.zone.y)) if self.zone else (None, None)
        if self.zone is None or x is None or y is None:
            return np.zeros(len(well.times), bool)
        return inside_zone(self.zone, x, y) & well.in_window

    def close(self) -> None:
        self.redraws.close()
        self.jobs.close()
        self.document.close()
