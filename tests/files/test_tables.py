import csv
import datetime as dt
import io
import random
from fractions import Fraction

import pytest
from openpyxl import Workbook

from altgraph import InputError, ReadOptions
from altgraph.files import parse_duration, parse_number, read_matrix, read_table, read_times

NAMES = ["AZ 1", "Zürich", 'say "x"', "a,b", "a;b", "A:1", "<b>", "NA", "007", "#1"]


def flights(path, **options):
    table = read_table(path, ["flight", "cost"], ["note"], options=ReadOptions(**options))
    table.require_unique("flight")
    rows = [(row.text("flight"), row.number("cost")) for row in table]
    table.raise_faults()
    return rows


def as_people_save(rng, rows):
    delimiter = rng.choice(",;\t|")
    comma = delimiter == ";" or rng.random() < 0.2
    columns = ["flight", "cost", *rng.sample(["note", "gate", "Remarks"], rng.randint(0, 3))]
    rng.shuffle(columns)
    pad = rng.choice(["{}", " {} ", "{}\xa0"]).format
    lines = [[rng.choice([str.upper, str.title, pad])(name) for name in columns]]
    for name, cost in rows:
        cells = {"flight": name, "cost": f"{float(cost):.2f}".replace(".", "," if comma else ".")}
        lines += [[pad(cells.get(column, "")) for column in columns]]
        lines += rng.choice([[], [], [[]], [[""] * len(columns)]])
    lines[:0] = rng.choice([[], [["Traffic, by flight; Monday"], []], [["flight"]]])
    out = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = rng.choice(["\n", "\r\n", "\r"])
    out.write(rng.choice(["", f"sep={delimiter}{ending}"]))
    csv.writer(out, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(lines)
    return out.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def random_rows(rng):
    return [(name, Fraction(rng.randint(-999, 10**6), 100)) for name in rng.sample(NAMES, 5)]


def test_every_way_of_saving_gives_the_same_rows(saved):
    for seed in range(400):
        rng = random.Random(seed)
        rows = random_rows(rng)
        assert flights(saved(as_people_save(rng, rows))) == rows, seed


def test_damaged_files_are_read_or_refused_and_never_crash(saved, tmp_path):
    book = workbook(tmp_path, {"a": [["flight", "cost"], ["A", 1]]}).read_bytes()
    refused = 0
    for seed in range(600):
        rng = random.Random(seed)
        data = bytearray(book if seed % 6 == 0 else as_people_save(rng, random_rows(rng)))
        for _ in range(rng.randint(0, 4)):
            data[rng.randrange(len(data))] = rng.choice([*b'",;\n\x00e-', rng.randrange(256)])
        try:
            flights(saved(bytes(data[: rng.choice([None, rng.randrange(len(data))])])))
        except InputError as error:
            assert all(fault.file.endswith("table.csv") for fault in error.faults)
            refused += 1
    assert 100 < refused < 600


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("flight,cost\n", "no rows"),
        ("flight,price\nA,1\n", r'row 1: there is no column "cost".*--column cost=HEADER'),
        ("flight,cost,Cost\nA,1,2\n", "2 columns"),
        ("flight,cost\nA,1\nB", "row 3, cost: the row ends before"),
        ("flight,cost,note\nA,10,\nB,1", "row 3: the file stops in mid-row"),
        ('flight,cost\nA,1\n"B,2\nC,3\n', "row 3: a quotation mark is never closed"),
        ("flight,cost\nA,1,5\n", "row 2: the row has 3 cells"),
        ("flight,cost\nA,1\n\nA,2\n", 'row 4, flight: "A" is a duplicate of row 2'),
        ("flight,cost\nA,NaN\nB,inf\nC,1e99\nD,\n", "(?s)row 2.*row 3.*too large.*row 5"),
        ("flight;cost\nA;1.250\n", "--decimal"),
    ],
)
def test_faults_name_the_row_and_the_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        flights(saved(text))


def test_the_decimal_mark_comes_from_the_other_numbers_or_the_option(saved):
    assert flights(saved("flight;cost\nA;1.250\nB;0,5\n")) == [("A", 1250), ("B", 0.5)]
    assert flights(saved("flight;cost\nA;1.250\nB;0.5\n")) == [("A", 1.25), ("B", 0.5)]
    assert flights(saved("flight;cost\nA;1,250\n")) == [("A", 1.25)]
    assert flights(saved('flight,cost\nA,"1,250"\n')) == [("A", 1250)]
    assert flights(saved("flight;cost\nA;1.250\n"), decimal="comma") == [("A", 1250)]


def test_the_users_mapping_beats_names_which_beat_aliases(saved):
    path = saved("Call Sign,flight,id\na,b,c\n")

    def name(**columns):
        options = ReadOptions(columns=columns)
        table = read_table(path, ["flight"], aliases={"flight": ["callsign"]}, options=options)
        return table.rows[0].text("flight")

    assert (name(), name(flight="ID")) == ("b", "c")
    path = saved("Call Sign,id\na,c\n")
    assert name() == "a"
    with pytest.raises(InputError, match='Did you mean "id"'):
        name(flight="idd")


def test_a_misspelt_optional_column_is_reported(saved, caplog):
    flights(saved("flight,cost,notte\nA,1,x\n"))
    assert '"notte" is ignored' in caplog.text


def test_typed_cells(saved):
    table = read_table(saved("a,b,c,d (min)\nheavy,YES,3.0,2\nheavi,2,3.5,-1\n"), list("abcd"))
    found = [
        (row.choice("a", ["Heavy"], "a class"), row.flag("b"), row.integer("c"), row.duration("d"))
        for row in table
    ]
    assert found[0] == ("Heavy", True, 3, 120)
    assert [row.ok for row in table] == [True, False]
    assert [fault.field for fault in table.faults] == ["a", "b", "c", "d (min)"]
    assert 'Did you mean "Heavy"' in table.faults[0].cause


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1.2345e3"])
def test_numbers(text):
    assert parse_number(text, None) == Fraction(2469, 2)


@pytest.mark.parametrize("text", ["90", "90 s", "1.5 min", "1m 30s", "0:01:30", "0,025 h"])
def test_durations(text):
    assert parse_duration(text) == 90


def test_minutes_and_seconds_or_hours_and_minutes():
    with pytest.raises(InputError, match="1:30:00 or 1 min 30 s"):
        parse_duration("1:30")


def test_a_matrix(saved):
    table, names = read_matrix(saved("Separation\n;H;M\nH;96;157,5\nM;60;69\n"))
    cells = {(row.text(""), name): row.number(name) for row in table for name in names}
    assert cells == {("H", "H"): 96, ("H", "M"): 157.5, ("M", "H"): 60, ("M", "M"): 69}


def workbook(tmp_path, sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def test_the_sheet_that_fits_is_taken(tmp_path):
    monday = [["Title"], [], [None, "Flight", "Cost"], [None, 12, 0.1 + 0.2], [None, "B", 1.125]]
    sheets = {"Notes": [["cost"]], "Monday": monday}
    assert flights(workbook(tmp_path, sheets)) == [("12", Fraction(3, 10)), ("B", 1.125)]
    path = workbook(tmp_path, sheets | {"Tuesday": [["flight", "cost"], ["C", 1]]})
    assert flights(path, sheet="tuesday") == [("C", 1)]
    with pytest.raises(InputError, match=r"Monday, Tuesday.*--sheet"):
        flights(path)


def test_a_formula_that_was_never_calculated_is_not_taken_for_empty(tmp_path):
    table = read_table(workbook(tmp_path, {"a": [["a", "b"], [1, "=A2*2"]]}), ["a"], ["b"])
    table.rows[0].number("b", default=0)
    with pytest.raises(InputError, match=r"row 2, b: .*formula"):
        table.raise_faults()


@pytest.mark.parametrize(
    ("values", "seconds"),
    [
        ([dt.time(23, 50), dt.time(0, 5, 30)], [85_800, 86_730]),
        ([dt.timedelta(hours=9), dt.timedelta(hours=25)], [32_400, 90_000]),
        ([dt.datetime(2024, 1, 2, 23, 50), dt.datetime(2024, 1, 3)], [85_800, 86_400]),
    ],
)
def test_spreadsheet_times(tmp_path, values, seconds):
    table = read_table(workbook(tmp_path, {"a": [["t"], *zip(values)]}), ["t"])
    read_times(table, "t")
    assert [row.time("t") for row in table] == seconds
