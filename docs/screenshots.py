"""Regenerate the manual's pictures from the synthetic demo: `python docs/screenshots.py`. It needs no display."""

import os
import tempfile
from pathlib import Path

from seisimp_gui._ui.launch import application, settle
from seisimp_gui._ui.plots.pictures import save_image
from seisimp_gui._ui.window import MainWindow

IMAGES = Path(__file__).resolve().parent / "images"
SIZE = (1600, 950)


def take_pictures(window: MainWindow) -> None:
    window.resize(*SIZE)
    window.show()
    window.files.open_demo()
    settle(window)
    if not window.desk.document.state.results:
        raise SystemExit(f"The demo did not run. {window.banner.message.text()}")
    save_image(window.grab().toImage(), IMAGES / "window.png")

    section = window.show_tab("Section")
    section.first.select(None, "class")
    settle(window)
    save_image(section.grab().toImage(), IMAGES / "section.png")


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    # That platform warns of every window hint that it ignores.
    os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")
    IMAGES.mkdir(exist_ok=True)
    # The pictures neither depend on the user's preferences nor change them.
    with tempfile.TemporaryDirectory() as home:
        os.environ["SEISIMP_HOME"] = home
        application()
        window = MainWindow()
        try:
            take_pictures(window)
        finally:
            window.close_now()


if __name__ == "__main__":
    main()
