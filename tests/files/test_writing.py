import random
from fractions import Fraction

import pytest
from openpyxl import load_workbook

from altgraph import InputError
from altgraph.files import atomic_path, check_output, read_table, write_table, write_text


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_what_is_written_reads_back(tmp_path, suffix):
    pieces = [*"=+-@'\",;|#<>:\\ \t\nü飛0", "1+1", "sep=", "N/A"]
    for seed in range(25):
        rng = random.Random(seed)
        names = ["".join(rng.choices(pieces, k=rng.randint(1, 5))).strip() for _ in range(30)]
        rows = [
            {"name": name, "value": Fraction(rng.randint(-9999, 9999), 1000), "flag": len(name) > 2}
            for name in [*filter(None, names), '="x"', "#N/A"]
        ]
        write_table(tmp_path / f"t{suffix}", rows)
        table = read_table(tmp_path / f"t{suffix}", ["name", "value", "flag"])
        again = [
            {"name": row.text("name"), "value": row.number("value"), "flag": row.flag("flag")}
            for row in table
        ]
        assert (again, table.faults) == (rows, []), seed


def test_names_never_become_formulas(tmp_path):
    rows = [{"name": "=1+1", "number": -5}]
    write_table(tmp_path / "t.csv", rows)
    write_table(tmp_path / "t.xlsx", rows)
    assert (tmp_path / "t.csv").read_text() == "name,number\n'=1+1,-5\n"
    cells = load_workbook(tmp_path / "t.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), (-5, "n")]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved):
    path = saved("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]


def test_a_link_and_a_mode_survive(saved, tmp_path):
    path = saved("old")
    path.chmod(0o640)
    (tmp_path / "link").symlink_to(path)
    write_text(tmp_path / "link", "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o640)


def test_bad_outputs_are_found_beforehand(saved, tmp_path):
    source = saved("a")
    (tmp_path / "link.csv").symlink_to(source)
    (tmp_path / "folder.csv").mkdir()
    causes = {
        "out.txt": "must end in",
        "absent/out.csv": "no folder",
        "folder.csv": "is a folder",
        "table.csv": "is an input",
        "link.csv": "is an input",
        "x" * 300 + ".csv": "cannot be written",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            check_output(tmp_path / name, [".csv"], [source, "fco"])
    assert not check_output(tmp_path / "OUT.CSV", [".csv"], [source]).exists()
