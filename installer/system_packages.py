"""What Qt needs from Linux and pip cannot bring. Windows and macOS have all of it."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

# The libraries that Qt's core and its X11 plug-in link to, and the Debian package of each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xinerama.so.0": "libxcb-xinerama0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
FONT_FOLDERS = ["/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"]


def provide_for_qt() -> None:
    if sys.platform == "linux" and (lacking := missing_for_qt()):
        install(lacking)


def missing_for_qt() -> "dict[str, str]":
    """Each thing that is missing, with its Debian package."""
    lacking = {library: package for library, package in QT_LIBRARIES.items() if not _loads(library)}
    if not any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in FONT_FOLDERS):
        lacking["a font"] = "fonts-dejavu-core"
    return lacking


def install(lacking: "dict[str, str]") -> bool:
    """Install the packages if that needs no password; otherwise say how, and return False."""
    things, packages = ", ".join(lacking), list(lacking.values())
    if not shutil.which("apt-get"):
        print(f"This system lacks {things}. Install that with its package manager.", file=sys.stderr)
        return False
    as_root = _way_to_root()
    if as_root is not None:
        print("Installing system packages:", *packages, flush=True)
        apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        # A new machine has no package lists. One unreachable source fails the update but need not fail the install.
        subprocess.call([*apt, "update"], stdin=subprocess.DEVNULL)
        command = [*apt, "install", "-y", "--no-install-recommends", *packages]
        if subprocess.call(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) == 0:
            return True
    line = f"sudo apt-get update && sudo apt-get install -y {' '.join(packages)}"
    print(f"This system lacks {things}. To install that, run:\n{line}", file=sys.stderr)
    return False


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _way_to_root() -> "list[str] | None":
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        return []
    if shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0:
        return ["sudo", "-n"]
    return None
