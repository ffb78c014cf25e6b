import re
import subprocess
import sys
from pathlib import Path

import pytest
from builders import layered_rock, write_well

import seisimp_gui

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_examples_of_the_manual_run_without_qt(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
    checks = "import sys; assert 'PySide6' not in sys.modules; assert first_traces.min() > 1000"
    done = subprocess.run([sys.executable, "-c", "\n".join([*examples, checks])], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert (tmp_path / "result" / "vs.sgy").is_file()


def test_every_public_name_is_in_the_manual():
    assert [name for name in seisimp_gui.__all__ if f"`{name}" not in PAGE.read_text("utf-8")] == []


def test_a_dictionary_runs_a_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recipe = {"wells": [write_well(tmp_path, layered_rock())], "study": {"methods": ["ei-sequential"]}}
    assert 0 < seisimp_gui.run(recipe, "out")["study"]["errors_pct"]["ei-sequential"]["vs"] < 20


def test_a_misspelt_key_is_named(tmp_path):
    with pytest.raises(seisimp_gui.InputError, match="Did you mean “method”"):
        seisimp_gui.run({"metod": "acoustic"}, tmp_path)


def test_the_command_can_limit_numpys_threads_before_it_is_loaded():
    subprocess.run(
        [sys.executable, "-c", "import sys, seisimp_gui._cli; assert 'numpy' not in sys.modules"], check=True
    )
