import os
import subprocess
import sys
from pathlib import Path

import lasio
import pytest

import build_bundle
import licences


@pytest.mark.skipif(sys.platform != "linux", reason="the install scripts are for Linux")
def test_a_bundle_installs_upgrades_and_leaves_only_the_users_files(tmp_path):
    bundle, home = tmp_path / "bundle", tmp_path / "my home"
    bundle.mkdir()
    build_bundle.add_desktop_files(bundle)
    (bundle / "seisimp").write_text("#!/bin/sh\necho running\n")
    (bundle / "seisimp").chmod(0o755)
    preferences = home / ".local/share/SeisImp/preferences.ini"
    preferences.parent.mkdir(parents=True)
    preferences.touch()
    installed = home / ".local/share/seisimp-bundle"

    def run(program):
        return subprocess.check_output([program], env={"HOME": str(home), "PATH": os.defpath}, text=True)

    run(bundle / "install.sh")
    (installed / "from an older version").touch()
    run(bundle / "install.sh")
    assert not (installed / "from an older version").exists()
    assert run(home / ".local/bin/seisimp") == "running\n"
    assert f'Exec="{installed}/seisimp" %f' in (home / ".local/share/applications/seisimp.desktop").read_text()
    run(installed / "uninstall.sh")
    assert [path for path in home.rglob("*") if not path.is_dir()] == [preferences]


def test_licences_are_those_of_the_bundled_files_alone(tmp_path):
    folder = tmp_path / "licences"
    assert "lasio" not in licences.collect([Path(lasio.__file__)], folder)
    assert any("Permission is hereby granted" in path.read_text("utf-8") for path in (folder / "lasio").iterdir())
    listed = (folder / "README.txt").read_text("utf-8")
    assert "\nlasio " in listed and "\npytest " not in listed
