"""The window. It edits a recipe, and leaves all work to the workflow, on worker threads."""

import os

# pyqtgraph takes whichever Qt binding it finds first unless it is told.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
os.environ["QT_API"] = "pyside6"
