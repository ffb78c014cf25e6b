"""What is remembered from one start to the next: the layout, the theme, and recent projects."""

from pathlib import Path

from PySide6.QtCore import QSettings

from ..._workflow.projects.project import user_folder

_MOST_RECENT = 8


def preferences() -> QSettings:
    return QSettings(str(user_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_projects() -> list[Path]:
    stored = str(preferences().value("recent", ""))
    return [path for path in map(Path, filter(None, stored.split("\n"))) if path.is_file()]


def remember_project(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_projects()])
    preferences().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
