"""The frame of the import dialogs: a preview that is read again, on a worker, after every correction."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from ..._errors import InputError
from ..._workflow.recipes import validating
from ..._workflow.viewing.previews import Preview
from ..state.desk import Desk
from ..widgets.controls import needs
from ..widgets.layouts import column
from ..widgets.text import label
from .asking import Dialog


class ImportDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, title: str, ok: str) -> None:
        super().__init__(parent, title, ok)
        self.desk = desk
        self._lane = f"preview {id(self)}"
        self.summary, self.notices = label("", "heading", wrap=True), QPlainTextEdit()
        self.notices.setReadOnly(True)
        self.notices.setPlaceholderText("Nothing had to be guessed or repaired.")
        self.notices.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 12)
        self.report = column(self.summary, self.notices, spacing=3)
        self.finished.connect(lambda: desk.jobs.cancel(self._lane))

    def preview(self) -> Callable[[], Preview]:
        """The work that reads the file with the settings as they now stand. It must not touch the dialog."""
        raise NotImplementedError

    def show_preview(self, preview: Any) -> None:
        raise NotImplementedError

    def reread(self, *_: object) -> None:
        needs(self.ok, "The file is being read.", "")
        try:
            with validating():
                work = self.preview()
        except InputError as error:
            self.desk.jobs.cancel(self._lane)
            self._failed(str(error))
            return
        self.desk.jobs.submit(self._lane, self, lambda _: work(), self._arrived, self._failed)

    def _failed(self, error: str) -> None:
        self.complain(error)
        needs(self.ok, error, "")

    def _arrived(self, preview: Preview) -> None:
        self.summary.setText(preview.summary)
        self.notices.setPlainText("\n".join(f"• {notice}" for notice in preview.notices))
        self.notices.setPlaceholderText("" if preview.error else "Nothing had to be guessed or repaired.")
        self.complain(preview.error)
        needs(self.ok, preview.error or None, "")
        self.show_preview(preview)

    def commit(self, label: str, change: Callable[[Any], Any]) -> bool:
        """Change the recipe, or say here why not."""
        try:
            with validating():
                recipe = change(self.desk.recipe)
        except InputError as error:
            self.complain(str(error))
            return False
        return self.desk.document.edit_recipe(label, lambda _: recipe)
