# What goes into the bundle. build_bundle.py runs this through PyInstaller, which defines the names not imported here.
import json
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

root = Path(SPECPATH).parent
# Optional imports of the libraries, which would otherwise come along from a developer's environment.
UNUSED_MODULES = [
    *("IPython", "PIL", "bokeh", "h5py", "hypothesis", "matplotlib", "mypy", "numba", "pandas", "pytest"),
    *("pkg_resources", "readline", "setuptools", "tkinter", "pyqtgraph.examples", "pyqtgraph.opengl"),
]
# Qt's plug-ins for GTK and for embedded screens would bring in much of the building machine's desktop.
UNUSED_PLUGINS = ("libqgtk3", "egldeviceintegrations", "generic", "libqeglfs", "libqlinuxfb", "libqvnc", "libqvkkhr")

analysis = Analysis(
    [str(root / "seisimp_gui" / "__main__.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "seisimp_gui" / "resources"), "seisimp_gui/resources"),
        (str(root / "docs"), "seisimp_gui/resources/manual"),
        *collect_data_files("pyqtgraph", subdir="colors/maps"),
        *collect_data_files("qtawesome"),
        *copy_metadata("lasio"),
    ],
    hiddenimports=[*collect_submodules("segyio"), *collect_submodules("distributed.comm", lambda name: "test" not in name)],
    excludes=UNUSED_MODULES,
)


def is_unused(entry):
    return "plugins" in Path(entry[0]).parts and any(part.startswith(UNUSED_PLUGINS) for part in Path(entry[0]).parts)


binaries = [entry for entry in analysis.binaries if not is_unused(entry)]
if sys.platform == "linux":
    from PyInstaller.depend.bindepend import get_imports

    # The libraries that only those plug-ins link to go with them.
    def linked(entries):
        return {Path(name).name for _, source, kind in entries if kind != "SYMLINK" for name, _ in get_imports(source)}

    def is_system(entry):
        return entry[1].startswith(("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/"))

    orphans = linked(filter(is_unused, analysis.binaries)) - linked(
        entry for entry in binaries if not is_system(entry) or entry[2] == "EXTENSION"
    )
    binaries = [entry for entry in binaries if not (is_system(entry) and entry[0] in orphans)]

sources = [source for _, source, kind in [*analysis.pure, *analysis.scripts, *binaries] if source and kind != "SYMLINK"]
Path(workpath, "sources.json").write_text(json.dumps(sources), encoding="utf-8")

icon = str(Path(workpath).parent / "seisimp.ico") if sys.platform == "win32" else None
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="seisimp", icon=icon, upx=False)
COLLECT(program, binaries, analysis.datas, name="seisimp", upx=False)
