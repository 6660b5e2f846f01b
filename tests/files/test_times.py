import datetime as dt
import random
from fractions import Fraction

import pytest

from altgraph import InputError, ReadOptions
from altgraph.files import Clock, read_table, read_times, write_table

H = 3600


@pytest.fixture
def times(saved):
    def read(*cells, clock=None, whole=False, **options):
        path = saved("\n".join(["t", *(f'"{cell}"' for cell in cells)]))
        table = read_table(path, ["t"], options=ReadOptions(**options))
        read.clock = read_times(table, "t", clock=clock, whole=whole)
        table.raise_faults()
        return [row.time("t") for row in table]

    return read


@pytest.mark.parametrize(
    "text",
    [
        *("21:05", "21:05:00", "9:05 PM", "9:05pm", "09:05:00 p.m.", "21h05", "2105Z", "21:05 UTC"),
        *("2024-01-31T21:05:00+02:00", "2024-01-31 21:05:00 +0200", "20240131T210500Z"),
        *("31/01/2024 21:05", "1/31/24 9:05 PM", "31.01.2024 21:05", "31-Jan-2024 21:05"),
        *("Wed, January 31, 2024 9:05 PM", "2024-01-31 21:05 GMT+1", "75900", "1265 min"),
    ],
)
def test_spellings(times, text):
    assert times(text) == [21 * H + 300]


def test_noon_midnight_and_fractions(times):
    assert times("12:00 AM", "9 am", "12:00 PM", "24:00") == [0, 9 * H, 12 * H, 24 * H]
    assert times("00:00:00.1") == times("0.1") == [Fraction(1, 10)]


def test_offsets_are_applied(times):
    assert times("2024-03-31T01:30+01:00", "2024-03-31T03:30+02:00") == [1.5 * H, 2.5 * H]
    assert times.clock.origin == "2024-03-31T00:00:00+01:00"


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (["23:00", "01:00"], [23, 25]),
        (["01:00", "23:00", "00:00"], [25, 23, 24]),
        (["06:00", "14:00", "22:00", "05:00"], [6, 14, 22, 29]),
        (["00:00", "06:00", "15:00", "23:00"], [0, 6, 15, 23]),
        (["22:00", "06:00", "14:00"], [22, 30, 38]),
        (["14:00", "06:00", "22:00"], [14, 6, 22]),
        (["06:00", "22:00"], [6, 22]),
        (["06:00", "14:00", "22:00", "07:00", "15:00"], [6, 14, 22, 7, 15]),
        (["01:00", "23:00", "01:00+1"], [1, 23, 25]),
    ],
)
def test_past_midnight(times, cells, hours):
    assert times(*cells) == [hour * H for hour in hours]


def test_other_columns_take_their_day_from_the_main_one(saved):
    table = read_table(saved("a,t,z\n23:50,00:05,00:20\n00:02,23:58,00:30\n"), list("atz"))
    read_times(table, "t", before=["a"], after=["z"])
    minutes = [[row.time(name) / 60 - 1440 for name in "atz"] for row in table]
    assert minutes == [[-10, 5, 20], [2, -2, 30]]


def test_a_date_column_with_its_order_in_the_header(saved):
    table = read_table(saved("Date (MM/DD/YYYY),t\n01/02/2024,9:00\n01/03/2024,8:00\n"), ["t"])
    assert read_times(table, "t").origin == "2024-01-02T00:00:00"
    assert [row.time("t") for row in table] == [9 * H, 32 * H]


def test_a_second_file_shares_the_origin(times):
    times("23:00", "01:00")
    assert times("00:30", "22:50", clock=times.clock) == [24.5 * H, 22 * H + 3000]
    times("2024-01-31T12:00+01:00")
    assert times("2024-02-01T12:00Z", clock=times.clock) == [37 * H]
    with pytest.raises(InputError, match="other file has plain numbers"):
        times("09:00", clock=Clock())


def test_the_flags_settle_what_is_ambiguous(times):
    assert times("5", "0905", "1430", bare_times="clock") == [300, 32_700, 52_200]
    assert times("0905", bare_times="number") == [905]
    assert times("0.378472222", bare_times="clock") == times("45322.378472222", bare_times="clock")
    assert times.clock.text(32_700) == "2024-01-31T09:05:00"
    times("01/02/2024 9:00", date_order="dmy")
    assert times.clock.origin.startswith("2024-02-01")
    assert times("12/01/2024 0:00", "13/01/2024 0:00") == [0, 24 * H]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["1430", "0905"], "row 3.*--bare-times clock or --bare-times number"),
        (["01/02/2024 9:00"], "--date-order dmy"),
        (["13/01/2024 9:00", "01/13/2024 9:00"], "row 3.*not a date in dmy order"),
        (["9:00", "600"], "row 3.*plain number among"),
        (["9:00", "2024-01-31 9:00"], "no date"),
        (["2024-01-31 9:00", "2024-01-31 9:00Z"], "no UTC offset"),
        (["2024-01-31 9:00", "2024-01-31 9:05", "2124-01-31 9:00"], "row 4.*ten years"),
        (["-5", "nan", "1e11", "soon"], "(?s)negative.*not a number.*too large.*not a time"),
        (["9:75", "13:00 PM", "2024-01-31"], "(?s)row 2.*row 3.*no time of day"),
        (["1.5"], "fractional"),
    ],
)
def test_refusals(times, cells, cause):
    with pytest.raises(InputError, match=cause):
        times(*cells, whole=True)


def test_any_spelling_and_order_of_a_spell_of_traffic_gives_the_same_gaps(times):
    forms = ["%H:%M:%S", "%I:%M:%S %p", "%Y-%m-%dT%H:%M:%S-05:00", "%d/%m/%Y %H:%M:%S", "%H%M%S"]
    for seed in range(300):
        rng = random.Random(seed)
        start = dt.datetime(2024, 2, 28) + dt.timedelta(seconds=rng.randrange(24 * H))
        gaps = [0, *rng.sample(range(6 * H), 6)]
        rng.shuffle(gaps)
        form = rng.choice(forms)
        cells = [(start + dt.timedelta(seconds=gap)).strftime(form) for gap in gaps]
        found = times(*cells, bare_times="clock")
        assert [time - min(found) for time in found] == gaps, seed


def test_written_times_read_back(tmp_path):
    zone = dt.timezone(dt.timedelta(hours=-5))
    starts = [None, dt.time(), dt.time(tzinfo=zone), dt.datetime(2024, 1, 31, tzinfo=zone)]
    for seed in range(80):
        rng = random.Random(seed)
        values = [Fraction(rng.randrange(rng.choice([4, 12]) * 24 * H), 4) for _ in range(5)]
        clock = Clock(starts[seed % 4], (int(min(values)), int(max(values)) + 1))
        path = tmp_path / rng.choice(["t.csv", "t.tsv", "t.xlsx"])
        write_table(path, [{"t": clock.cell(value)} for value in values])
        table = read_table(path, ["t"])
        read_times(table, "t", clock=clock)
        assert [row.time("t") for row in table] == values, seed


def test_real_timetables(shared):
    folder = shared / "data" / "timetables"
    table = read_table(folder / "prague_arrivals_2019-07-15.csv", ["scheduled"])
    assert read_times(table, "scheduled").origin == "2019-07-15T00:00:00+02:00"
    assert table.rows[-1].time("scheduled") == 25 * H + 55 * 60
    options = ReadOptions(columns={"t": "Scheduled Arrival Time"})
    table = read_table(folder / "bts_aa_arrivals.csv", ["t"], options=options)
    assert read_times(table, "t").text(table.rows[4].time("t")) == "2023-01-02T13:59:00"
