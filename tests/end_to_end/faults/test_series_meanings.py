"""A series means what its file says: its gaps, its time zones and its quoted cells."""

import pytest
from data_files import results

# u is the series at `when` seconds.
CASE = """
data.flow = "flow.csv"
equation.name = "burgers"
mesh = { x = [0, 1], blocks = 1 }
define.when = 0
initial.u = "flow(when)"
time.end = 0
"""
AT_SEVEN = "time.start=2021-03-14T07:00Z"


@pytest.fixture
def run(billow, tmp_path):
    """Gives the value and the warnings of a run, or the message of its refusal."""
    (tmp_path / "case.toml").write_text(CASE)

    def call(text, *changes, status=0, **keys):
        (tmp_path / "flow.csv").write_text(text)
        entry = "".join(f", {key}={value!r}" for key, value in keys.items())
        flags = [
            word
            for change in (f"data.flow={{file='flow.csv'{entry}}}", *changes)
            for word in ("--set", change)
        ]
        done = billow("run", "case.toml", "--output", "run", "--overwrite", *flags, status=status)
        if status:
            return done.stderr
        fields, warnings = results(tmp_path / "run")
        return pytest.approx(fields["u"].flat[0]), warnings

    return call


@pytest.mark.parametrize(
    "mark",
    [-99, -999, -9999, -32767, -99.9, -99.9999, 9999, 99, 999.9, 9.999, -9.99, 65535, -8888, 1000000, 1e20],
)
def test_a_common_mark_draws_a_warning_until_it_is_declared(run, mark):
    text = f"t,h\n0,1\n60,{mark}\n120,3\n"
    assert f"flow.csv': line 3 is read as {mark}" in run(text)[1]
    assert run(text, "define.when=60", no_data=mark) == (2, "")
    assert run(text, "define.when=60", no_data=mark, missing=7) == (7, "")


def test_missing_is_not_taken_for_a_mark(run):
    text = "t,h\n0,1\n60,-999\n120,3\n"
    assert "give no_data = -999 in place of missing" in run(text, missing=-999)[1]
    value, said = run(text, "define.when=60", no_data=-999, missing=-999)
    assert value == 2 and "data.flow.missing has no effect" in said


def test_values_may_pass_through_a_mark(run):
    assert run("0,-60\n1,-99\n2,-140\n", "define.when=1") == (-99, "")


def record(values, times=None, heading="t,h"):
    rows = zip(times or range(len(values)), values, strict=True)
    return heading + "\n" + "".join(f"{time},{value}\n" for time, value in rows)


@pytest.mark.parametrize(
    ("text", "line", "mark"),
    [
        (record([0.3, 0.4, "99.00", "99.00", 0.7]), 4, 99),
        (record([350, 10, 999, 200]), 4, 999),
        (record([1013, 1012, 99, 1011]), 4, 99),
        (record([9999, 1013, 1012]), 2, 9999),
        (record([1, -9999, -99, 2]), 4, -99),
        (record([0, 0, 99.99, 0]), 4, 99.99),
        (record([0.2, 0.3, 0.1, -9]), 5, -9),
        (record([0.2, 99, 0.3, 0.1], [0, 1, 5, 20]), 3, 99),
        (record([60, 999, 70], heading="t,humidity (%)"), 3, 999),
    ],
)
def test_a_mark_is_judged_by_the_values_around_it(run, text, line, mark):
    assert f"line {line} is read as {mark}," in run(text)[1]


@pytest.mark.parametrize(
    "text",
    [
        record([40, 70, 99, 99.9, 60]),
        record([5, 10, 99, 5], heading="t,cloud (%)"),
        record([5, 10, 99, 5, 8, 12, 30, 80]),
        record([0, 0, 99, 99, 0]),
        record([1003, 1001, 999, 999.9, 1002]),
        record([9800, 9999, 9700]),
        record([1, 100, 1000, 1]),
        record([0, 1e6, 0]),
        record([1e5, 1e6, 1e5]),
        record([1, 2, 9, 2]),
        record([5, 99, 20, 5], [0, 600, 3600, 20000]),
    ],
)
def test_a_true_value_is_no_mark(run, text):
    assert run(text)[1] == ""


# The rows are six minutes apart, and the level is the time in hours. None lies between 5 h and 17 h.
MINUTES = [minute for minute in range(0, 1440, 6) if not 300 < minute < 1020]
HOLED = record([m / 60 for m in MINUTES], [f"2024-01-13 {m // 60:02}:{m % 60:02}" for m in MINUTES])


@pytest.mark.parametrize(
    ("changes", "is_used"),
    [
        (["define.when=20000"], True),
        (["define.when=18000"], False),
        (["define.when=70000"], False),
        (["time.start=2024-01-13T06:00Z"], True),
        (["initial.u=flow(80000 * x)"], True),
        (["initial.u=0", "source.u=flow(80000 * t)", "time.end=1"], True),
        (["initial.u=0", "source.u=flow(80000 * t)", "time.end=0.2"], False),
        (["initial.u=0", "source.u=t < 0.2 ? flow(80000 * t) : 0", "time.end=1"], False),
    ],
)
def test_a_hole_draws_a_warning_if_the_run_uses_it(run, changes, is_used):
    warnings = run(HOLED, *changes, *(["time.dt=0.01"] if "initial.u=0" in changes else []))[1]
    assert "119 are absent before line 53" in warnings if is_used else not warnings


@pytest.mark.parametrize(
    "times",
    [
        [0, 1, 2, 4, 8, 30, 36, 48, 60, 72, 100],
        [0, 1, 2, 30, 31],
        [*range(12), 48],
        [*range(12), *range(12, 100, 6)],
        [*range(19), *range(21, 40)],
    ],
)
def test_uneven_rows_a_change_of_rate_and_two_lost_rows_are_no_hole(run, times):
    assert run(record([time / 8 for time in times], times), "define.when=20") == (2.5, "")


def test_the_dry_time_between_two_storms_is_no_hole(run):
    storms = record([0, 1, 3, 2, 1, 0] * 2, [*range(6), *range(40, 46)])
    assert run(storms, "define.when=20") == (0, "")


def test_a_long_gap_is_named_and_one_at_an_end_is_not_filled(run):
    text = "t,h\n0,-1\n1,1\n2,-1\n3,-1\n4,-1\n5,5\n"
    value, warnings = run(text, "define.when=3", no_data=-1)
    assert value == 3 and "lines 4 to 6 have no data" in warnings
    assert "it begins on line 3 at 1" in run(text, no_data=-1, status=2)


def table(heading, row, *stamps):
    return (
        heading + "\n" + "".join(row.format(*stamp.split(), value=k) + "\n" for k, stamp in enumerate(stamps))
    )


# In each, the rows are 05:00, 06:00, 07:00 and 08:00 UTC, and hold 0, 1, 2 and 3.
EASTERN = ["00:00 EST", "01:00 EST", "03:00 EDT", "04:00 EDT"]
CET = ["06:00", "07:00", "08:00", "09:00"]
ZONED = {
    "column": table(
        "# A gauge\nagency_cd\tsite_no\tdatetime\ttz_cd\tflow\tflow_cd\n5s\t15s\t20d\t6s\t14n\t10s",
        "USGS\t0000\t2021-03-14 {}\t{}\t{value}\tA",
        *EASTERN,
    ),
    "last column": table("time,flow,zone", "2021-03-14 {0},{value},{1}", *EASTERN),
    "date last": table("flow,zone,time", "{value},{1},2021-03-14 {0}", *EASTERN),
    "cell": table("time,flow", "2021-03-14 {} {},{value}", *EASTERN),
    "blanks": table("", "2021-03-14 {} {} {value}", *EASTERN),
    "clock's cell": table("date;time;flow", "14.03.2021;{} {};{value}", *EASTERN),
    "offsets": table(
        "", "2021-03-14 {},{},{value}", "00:00 -05:00", "01:00 -05:00", "03:00 -04:00", "09:00 +01:00"
    ),
    "UTC and hours": table("", "2021-03-14 {} UTC+1,{value}", *CET),
    "pair": table(
        "", "2021-03-{} {} {},{value}", "13 23:00 CST", "14 00:00 CST", "14 02:00 CDT", "14 03:00 CDT"
    ),
    "heading": table("Time (CET),flow", "2021-03-14 {},{value}", *CET),
    "logger": table('"Date Time, GMT+01:00","flow"', "2021-03-14 {},{value}", *CET),
    "units": table("time,flow\nUTC+1,m3/s", "2021-03-14 {},{value}", *CET),
    "remark": table("# Time zone: MEZ\ntime,flow", "2021-03-14 {},{value}", *CET),
    "station": table("time,station,flow", "2021-03-14 {},WEST,{value}", "05:00", "06:00", "07:00", "08:00"),
}


@pytest.mark.parametrize("form", ZONED)
def test_a_zone_counts_wherever_it_is_written(run, form):
    assert run(ZONED[form], AT_SEVEN) == (2, "")
    assert run(ZONED[form], "define.when=7200") == (2, "")


@pytest.mark.parametrize(
    ("heading", "row"),
    [("t,h", "{} IST,{value}"), ("t,tz,h", "{},Europe/Oslo,{value}"), ("t (LST/LDT),h", "{},{value}")],
)
def test_a_zone_without_a_certain_offset_needs_the_case(run, heading, row):
    text = table(heading, "2021-03-14 " + row, *CET)
    value, warnings = run(text, AT_SEVEN)
    assert value == 1 and "has no certain offset from UTC" in warnings
    assert run(text, AT_SEVEN, time_zone="+01:00") == (2, "")


@pytest.mark.parametrize(
    ("heading", "offset"),
    [
        ("# Times: Eastern Standard Time\ntime,h", -5),
        ("# Central Standard Time (CST)\ntime,h", -6),
        ("# All times are in AEST (UTC+10)\ntime,h", 10),
        ("# Dates in Australian Eastern Standard Time\ntime,h", 10),
        ("# Times in UTC without daylight saving\ntime,h", 0),
        ("# UTC offset: 10\ntime,h", 10),
        ("# timezone = cet\ntime,h", 1),
        ("# Time zone: UTC+9.5\nLocal time,h", 9.5),
        ("time_est,h", -5),
        ("DateTimeJST,h", 9),
        ("Local time (EST),h", -5),
        ("Time IST (UTC+5:30),h", 5.5),
        ("Time (UTC\N{MINUS SIGN}3),h", -3),
        ("# Key West, local datum\ndate et heure,level_est", 0),
        ("# Retrieved at 10:00 Eastern Standard Time\ntime,h", 0),
    ],
)
def test_a_zone_that_is_plainly_stated_is_read(run, heading, offset):
    # The value is the hour that the clock shows.
    text = record([0, 23], ["2024-01-13 00:00", "2024-01-13 23:00"], heading)
    assert run(text, "time.start=2024-01-13T12:00Z") == (12 + offset, "")


@pytest.mark.parametrize(
    "heading",
    [
        "Local time,h",
        "datetime_local,h",
        "time_ist,h",
        "Time (UTC+5.3),h",
        "Time EST (UTC+10),h",
        "Time CET/CEST (UTC+1),h",
        "# Times: Eastern Time\ntime,h",
        "# Times: Eastern Standard Time (Australia)\ntime,h",
        "# Times: Samoa Standard Time\ntime,h",
        "# Times are local, not UTC\ntime,h",
        "# Time zone: Sydney\ntime,h",
    ],
)
def test_a_zone_that_is_not_plain_draws_a_warning(run, heading):
    text = table(heading, "2021-03-14 {},{value}", *CET)
    value, warnings = run(text, AT_SEVEN)
    assert value == 1 and "has no certain offset from UTC" in warnings
    assert run(text, AT_SEVEN, time_zone="+01:00") == (2, "")


def test_zones_that_leave_the_gaps_between_rows_open_are_refused(run):
    assert "line 2, `2021-03-14 09:00 IST,1`: the time zone IST" in run(
        "2021-03-14 00:00 UTC,0\n2021-03-14 09:00 IST,1\n", status=2
    )
    assert "no time zone, while other rows do" in run(ZONED["last column"].replace("3,EDT", "3,"), status=2)
    assert "expected an offset from UTC" in run(ZONED["cell"], time_zone="IST", status=2)


def test_a_start_without_a_zone_is_questioned_beside_local_times(run):
    value, warnings = run(ZONED["heading"], "time.start=2021-03-14 07:00")
    assert value == 2 and "time.start has no zone and so is UTC" in warnings
    assert run(ZONED["heading"], "time.start=2021-03-14 08:00 CET") == (2, "")


def test_a_restart_goes_on_while_the_rows_keep_their_times(run, billow, tmp_path):
    run(ZONED["heading"].replace(" (CET)", ""))
    (tmp_path / "flow.csv").write_text(ZONED["heading"])
    billow("run", "case.toml", "--output", "run", "--restart", "latest", "--set", "time.end=1")


def test_summer_time_without_zones_is_noticed(run):
    spring = table("time,flow", "2021-03-14 {0},{value}", *EASTERN)
    assert "skips an hour after 2021-03-14T01:00" in run(spring)[1]
    assert not run(spring, time_zone="UTC")[1]
    assert not run(spring.replace("03-14", "03-15"))[1]
    autumn = table("time,flow", "2021-11-07 {},{value}", "01:00", "01:30", "01:00", "01:30")
    assert "If summer time ends there" in run(autumn, status=2)


@pytest.mark.parametrize(
    "text",
    [
        't,place,h\n2024-01-13 05:00,"North\npier",4\n2024-01-13 05:05,A,1\n2024-01-13 05:10,A,0\n',
        't,h,note\n0,4,"reset\n150,9,by hand"\n300,1,ok\n600,0,"""ok"",\n\nend"\n',
        '"t\n(s)","h\n(m)"\n0,4\n300,1\n600,0\n',
        't,pipe,h\n0,12" wide,4\n300,12" wide,1\n600,12" wide,0\n',
        "t,h\n0,4,a note\n300,1\n600,0\n",
        't,h\n0,4,"a\nnote"\n300,1\n600,0\n',
    ],
)
def test_no_row_is_lost_to_quotes_or_notes(run, text):
    assert run(text, "define.when=150") == (2.5, "")


def test_lines_keep_their_numbers_after_a_break_in_a_cell(run):
    assert "line 5, `1,,x`" in run('t,h,note\n0,4,"a\nb\nc"\n1,,x\n2,1,x\n3,1,x\n', status=2)


def test_a_blended_series_is_not_compared_in_silence(run):
    gate = ["initial.u=flow(when) == 1", "define.when=30"]
    assert 'give between = "steps"' in run("0,1\n60,2\n", *gate)[1]
    assert run("0,1\n60,2\n", *gate, between="steps") == (1, "")
