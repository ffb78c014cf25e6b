import numpy as np
import openpyxl
import pytest

from seisimp_gui import InputError, read_well
from seisimp_gui._formats import text
from seisimp_gui._formats.logs.wells import read_logs
from seisimp_gui._model.sources import TableSource

DEPTH = 1500 + 0.1524 * np.arange(40)
VP = 2600 + 100 * np.sin(np.arange(40))
VS, DENSITY = VP / 2.1, 2.2 + VP / 50000


def las(
    units=("m", "us/ft", "us/ft", "g/cm3"),
    names=("DEPT", "DT", "DTS", "RHOB"),
    columns=None,
    row="{:12.5f}" * 4,
    version="2.0",
):
    columns = columns or (DEPTH, 304800 / VP, 304800 / VS, DENSITY)
    header = f"~V\nVERS. {version} :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. Åsgard 007 : name\n~C\n"
    return (
        header
        + "".join(f"{n}.{u} :\n" for n, u in zip(names, units))
        + "~A\n"
        + "".join(row.format(*each) + "\n" for each in zip(*columns))
    )


def table(separator=",", decimal=".", heading="DEPTH (m),VP (m/s),VS (m/s),RHOB (g/cm3)"):
    rows = [
        separator.join(f"{value:.5f}".replace(".", decimal) for value in each) for each in zip(DEPTH, VP, VS, DENSITY)
    ]
    return "\n".join([heading.replace(",", separator), *rows])


def read(tmp_path, content, name="w.las"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_well(tmp_path / name)


def assert_true_logs(well):
    for found, true in zip((well.depth, well.vp, well.vs, well.density), (DEPTH, VP, VS, DENSITY)):
        np.testing.assert_allclose(found, true, rtol=1e-5)


SAME_WELL = {
    "plain": las(),
    "utf-16 with no mark": las().encode("utf-16-le"),
    "windows-1252": las().encode("cp1252"),
    "feet and kg": las(("F", "US/M", "usec/m", "K/M3"), columns=(DEPTH / 0.3048, 1e6 / VP, 1e6 / VS, 1000 * DENSITY)),
    "velocities in ft/s": las(
        ("m", "ft/s", "ft/s", "g/cc"), ("MD", "VP", "VS", "DEN"), (DEPTH, VP / 0.3048, VS / 0.3048, DENSITY)
    ),
    "bottom up": las(columns=[each[::-1] for each in (DEPTH, 304800 / VP, 304800 / VS, DENSITY)]),
    "wrapped": las(row="{:.5f}\n{:.5f} {:.5f}\n{:.5f}").replace("WRAP. NO", "WRAP. YES"),
    "version 3 with commas": las(row="{:.5f},{:.5f},{:.5f},{:.5f}", version="3.0"),
    "suffixed mnemonics": las(names=("DEPTH", "DTCO_ED", "DTSM_1", "RHOZ2")),
    "csv": table(),
    "semicolons and decimal commas": table(";", ","),
    "spaces and decimal commas": table(" ", ","),
    "tabs under a title block": "Project:\tAlpha\nRun:\t2\n\n"
    + table("\t", heading="Depth,Vp,Vs,Density\nm,m/s,m/s,g/cc"),
    "commented titles and a footer": "# exported\n"
    + table(" ", heading="# depth_m,vp_m/s,vs_m/s,rho_g/cc")
    + "\nEnd of file",
}


@pytest.mark.parametrize("form", SAME_WELL)
def test_one_well_in_many_forms(tmp_path, form):
    assert_true_logs(read(tmp_path, SAME_WELL[form]))


def test_a_workbook_gives_its_longest_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", 2024])
    sheet = book.create_sheet("Logs")
    for row in (
        ["Edited logs"],
        [],
        ["MD [m]", "Vp [m/s]", "Vs [m/s]", "RHOB [g/cm3]"],
        *np.c_[DEPTH, VP, VS, DENSITY].tolist(),
    ):
        sheet.append(row)
    book.save(tmp_path / "w.xlsx")
    well = read_well(tmp_path / "w.xlsx")
    assert_true_logs(well)
    assert "Logs" in well.notices[0]


@pytest.mark.parametrize("units", [("m", "us/m", "us/m", "g/cm3"), ("m", "", "", ""), ("m", "m/s", "m/s", "kg/m3")])
def test_wrong_or_missing_units_are_mended_with_a_notice(tmp_path, units):
    well = read(tmp_path, las(units))
    assert_true_logs(well)
    assert any("DT was read in us/ft" in notice for notice in well.notices)


def test_density_exposes_a_soft_sonic_labelled_per_metre(tmp_path):
    well = read(
        tmp_path,
        las(
            ("m", "us/m", "g/cm3"), ("DEPT", "DT", "RHOB"), (DEPTH, 304800 / (VP - 900), DENSITY - 0.5), "{:12.5f}" * 3
        ),
    )
    np.testing.assert_allclose(well.vp, VP - 900, rtol=1e-5)


def test_the_plausible_candidate_wins_and_the_user_can_overrule_it(tmp_path):
    well = read(
        tmp_path,
        las(
            ("m", "us/ft", "us/ft", "g/cm3"),
            ("DEPT", "DTCO", "DT", "RHOB"),
            (DEPTH, np.full(40, 120.0), 304800 / VP, DENSITY),
        ),
    )
    np.testing.assert_allclose(well.vp, VP, rtol=1e-5)
    chosen = read_logs([TableSource(file=str(tmp_path / "w.las"))], {"vp": "DTCO", "density": "none"}, {"DTCO": "us/m"})
    assert chosen.vp[0] == pytest.approx(1e6 / 120) and chosen.density is None


def test_files_are_merged_on_depth_without_bridging_gaps(tmp_path):
    (tmp_path / "sonic.txt").write_text("DEPTH VP\nm m/s\n" + "".join(f"{100 + at} {2000 + at}\n" for at in range(11)))
    (tmp_path / "density.txt").write_text(
        "DEPTH RHOB\nm g/cc\n" + "".join(f"{104.5 + at} {'-999' if at == 3 else 2 + at / 100}\n" for at in range(9))
    )
    well = read_well(tmp_path / "density.txt", tmp_path / "sonic.txt")
    np.testing.assert_allclose(well.depth[[0, -1]], [100, 112.5])
    np.testing.assert_allclose(well.density[4:10], [np.nan, 2.005, 2.015, np.nan, np.nan, 2.045])
    assert well.vs is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            las(
                ("", "us/ft", "us/ft", "g/cm3"), columns=(5000 + 0.5 * np.arange(40), 304800 / VP, 304800 / VS, DENSITY)
            ),
            "metres or feet",
        ),
        ('DEPTH;VP\n"1,500";"2,600"\n"1,501";"2,610"\n', "decimals or thousands"),
        ("Well,DEPTH,VP\nA,1,2000\nA,2,2000\nB,1,2100\nB,2,2100\n", "2 wells"),
        (table()[:-22], "cut short"),
        ("1500 2600\n1501 2610\n1502 2620\n", "no depth curve"),
    ],
)
def test_what_is_ambiguous_or_damaged_is_refused_with_its_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content, "w.txt")


def test_a_missing_folder_or_oversized_file_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="no such file"):
        read_well(tmp_path / "absent.las")
    with pytest.raises(InputError, match="cannot be read"):
        read_well(tmp_path)
    monkeypatch.setattr(text, "MOST_TEXT_BYTES", 100)
    with pytest.raises(InputError, match="beyond the limit"):
        read(tmp_path, las())
