import csv

import lasio
import numpy as np
import pytest

from seisimp_gui import InputError, read_well
from seisimp_gui._formats.logs.las_export import LasCurve, safe_mnemonic, write_las
from seisimp_gui._formats.writing import atomic, refuse_inputs, safe_file_names, write_csv


@pytest.mark.parametrize("name", ["15/9-19 A", "Blåmyr <b>1</b>", "=SUM(A1)", "井-7"])
def test_las_reads_back_the_same_in_lasio_and_here(tmp_path, name):
    depth, vp = 1000 + 0.1524 * np.arange(50), np.r_[np.nan, np.linspace(2000, 3000, 49)]
    curves = [
        LasCurve("DEPT", "m", "Depth", depth),
        LasCurve("VP", "m/s", "Speed: P", vp),
        LasCurve(safe_mnemonic("ei.nær: 1"), "m/s*g/cm3", "", 2 * vp),
    ]
    write_las(tmp_path / "w.las", name, curves, ["~A is no section", "two\nlines"])
    las = lasio.read(str(tmp_path / "w.las"))
    assert (
        las.keys() == ["DEPT", "VP", "EI_NR_1"]
        and las.well.WELL.value == name
        and las.well.STEP.value == pytest.approx(0.1524)
    )
    np.testing.assert_allclose([las.index, las["VP"]], [depth, vp], rtol=1e-6)
    ours = read_well(tmp_path / "w.las")
    assert ours.name == name and not ours.notices


def test_a_name_cannot_break_the_las_header(tmp_path):
    write_las(
        tmp_path / "w.las",
        "A:1\n~A\n1 2",
        [LasCurve("DEPT", "m", "", np.array([1.0, 2, 5])), LasCurve("X", "", "", np.ones(3))],
        [],
    )
    las = lasio.read(str(tmp_path / "w.las"))
    assert las.index.tolist() == [1, 2, 5] and las.well.STEP.value == 0


def test_csv_keeps_formulas_as_text_and_negative_numbers_as_numbers(tmp_path):
    write_csv(tmp_path / "t.csv", {"=title": ["=1+1", "a,ø"], "value": np.array([-1.5, np.nan])})
    with (tmp_path / "t.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file)) == [["'=title", "value"], ["'=1+1", "-1.5"], ["a,ø", ""]]


def test_file_names_are_safe_and_distinct():
    assert safe_file_names(["15/9-19", "15_9-19", "..", "CON", "Å", "å", "a\\..\\b"]) == [
        "15_9-19",
        "15_9-19_2",
        "_",
        "_CON",
        "Å",
        "å_2",
        "a_.._b",
    ]


def test_a_failed_write_leaves_the_old_file_and_no_scraps(tmp_path):
    (tmp_path / "kept.txt").write_text("old")
    with pytest.raises(InputError, match="No space left"), atomic(tmp_path / "kept.txt") as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept.txt", "old")]


def test_an_input_is_recognised_under_another_name(tmp_path):
    (tmp_path / "in.las").write_text("logs")
    (tmp_path / "out.las").hardlink_to(tmp_path / "in.las")
    with pytest.raises(InputError, match="is an input"):
        refuse_inputs([tmp_path / "out.las"], [tmp_path / "in.las"])
