import gc
import logging
import threading

import pytest
from driver import Driver
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from seisimp_gui._ui.launch import application
from seisimp_gui._ui.window import MainWindow

QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


@pytest.fixture
def start(qtbot, caplog):
    """Opens windows. pytest-qt fails the test on an exception in a slot, this on one in a job or a leaked thread."""
    application()
    gc.disable()
    threads, drivers = set(threading.enumerate()), []

    def open_window():
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        qtbot.waitExposed(window)
        drivers.append(Driver(window))
        return drivers[-1]

    yield open_window
    for driver in drivers:
        driver.window.close_now()
        driver.window.deleteLater()
        driver.pump()
    gc.collect()
    assert [
        record.exc_info
        for record in caplog.get_records("call")
        if record.name == "seisimp" and record.levelno >= logging.ERROR
    ] == []
    assert {thread.name for thread in set(threading.enumerate()) - threads} == set()


@pytest.fixture
def user(start):
    return start()


@pytest.fixture
def loaded(user, demo):
    """The demo, inverted at the wells."""
    user.document.edit_recipe("Load", lambda _: demo.changed(method="ei-sequential"))
    user.settle()
    return user


@pytest.fixture
def finished(loaded):
    """The demo, after a run."""
    loaded.tool("Run")
    assert loaded.document.state.results, loaded.alert
    return loaded
