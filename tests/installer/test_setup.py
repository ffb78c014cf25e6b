import os
import sys
from contextlib import nullcontext

import pytest

import environment
import system_packages

posix_only = pytest.mark.skipif(os.name == "nt", reason="uses links and shell scripts")


@posix_only
def test_the_environment_is_filled_again_only_when_something_changed(tmp_path, monkeypatch):
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_text("")
    python = environment.program(tmp_path, "python")
    python.parent.mkdir(parents=True)
    python.write_text("#!/bin/sh\n")
    python.chmod(0o755)
    installs = []
    monkeypatch.setattr(environment, "_install", lambda root, extras: installs.append(extras))

    for extras in ({"test"}, {"test"}, set(), {"lint"}):
        environment.prepare(tmp_path, extras)
    assert installs == [["test"], ["lint", "test"]]
    (tmp_path / "constraints.txt").write_text("numpy==2.0.0")
    environment.prepare(tmp_path, set())
    assert len(installs) == 3


def test_a_missing_library_and_missing_fonts_are_found(tmp_path, monkeypatch):
    monkeypatch.setattr(system_packages, "QT_LIBRARIES", {"libabsent.so.9": "libabsent9"})
    monkeypatch.setattr(system_packages, "FONT_FOLDERS", [str(tmp_path)])
    assert list(system_packages.missing_for_qt().values()) == ["libabsent9", "fonts-dejavu-core"]
    (tmp_path / "Sans.ttf").touch()
    assert list(system_packages.missing_for_qt().values()) == ["libabsent9"]


@pytest.mark.skipif(sys.platform != "linux", reason="apt is for Linux")
@pytest.mark.parametrize("user", [0, 1000])
def test_root_installs_and_anyone_else_is_told_the_line(tmp_path, monkeypatch, capsys, user):
    calls = tmp_path / "calls"
    for name, text in {"apt-get": f'echo "$*" >> "{calls}"', "sudo": "exit 1"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(os, "geteuid", lambda: user)

    assert system_packages.install({"libEGL.so.1": "libegl1"}) == (user == 0)
    if user == 0:
        update, install = calls.read_text().splitlines()
        assert update.endswith("update") and install.endswith("libegl1")
    else:
        assert not calls.exists()
        assert capsys.readouterr().err.endswith("sudo apt-get install -y libegl1\n")


@posix_only
@pytest.mark.parametrize("others_install", [True, False])
def test_other_versions_are_tried_when_the_pinned_ones_do_not_install(tmp_path, others_install):
    python = environment.program(tmp_path, "python")
    python.parent.mkdir(parents=True)
    python.write_text(
        f'#!/bin/sh\necho "$*" >> calls\ncase "$*" in *constraint*) exit 1;; esac\nexit {1 - others_install}'
    )
    python.chmod(0o755)
    with nullcontext() if others_install else pytest.raises(SystemExit, match="did not install"):
        environment._install(tmp_path, ["test"])
    assert [call.split()[-1] for call in (tmp_path / "calls").read_text().splitlines()] == [
        "constraints.txt",
        ".[test]",
    ]
