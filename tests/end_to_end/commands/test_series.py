"""Series as people save them, and what is said of those that cannot serve."""

import pytest
from run_files import settings
from terrain_files import columns

# u is the integral of the series, in so wide a box that no wave bounds the step.
CASE = """
data.flow = "flow.csv"
equation.name = "burgers"
mesh = { x = [0, 1e9], blocks = 1 }
initial.u = 0
source.u = "flow(t)"
gauges.here = [0.5]
time = { end = 3600, dt = 300 }
"""
SAME = {
    "plain": "0,0.5\n1200,-1.25\n3600,2\n",
    "semicolons": "\ufeffZeit;Pegel\r\n0;0,5\r\n\r\n1200;-1,25\r\n;\r\n3600;2\r\n",
    "tabs": "Station 8443970, 2024\ntime\tlevel\ns\tm\n0\t.5\n1.2E+03\t\u22121.25\n3600\t+2\nEnd of record\n",
    "blanks": "# time (s)  level (m)\n   0  0,5\n1200  -1,25\n3600  2",
    "quotes": '"t","h"\n"0","0,5"\n"1200","-1,25"\n"3600","2"\n',
    "thousands": "t;h\n0,0;0,50\n1.200,0;-1,25\n3.600,0;2,00\n",
    "index": ",time,h\n0,0,0.5\n1,1200,-1.25\n2,3600,2\n",
    "iso": "t,h,q\n2024-02-29T23:30:00Z,0.5,ok\n2024-03-01T00:50+01:00,-1.25,ok\n2024-03-01 00:30,2,ok\n",
    "date and time": "date time h\n2024-12-31 23:30 0.5\n2024-12-31 23:50 -1.25\n2025-01-01 00:30 2\n",
    "spaced": "2024-12-31 23:30, 0.5\n2024-12-31 23:50, -1.25\n2025-01-01 00:30, 2\n",
    "clock": "0:00:00,0.5\n0:20:00,-1.25\n1:00:00,2\n",
}


@pytest.fixture
def run(billow, tmp_path):
    (tmp_path / "case.toml").write_text(CASE)

    def call(text, *changes, status=0, encoding="utf-8", **options):
        (tmp_path / "flow.csv").write_bytes(text.encode(encoding))
        result = billow(
            "run",
            "case.toml",
            "--output",
            "run",
            "--overwrite",
            *settings(*changes),
            status=status,
            **options,
        )
        return result.stderr if status else columns(tmp_path / "run/gauges.csv")["here.u"][-1]

    return call


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_series(run, form):
    assert run(SAME[form]) == pytest.approx(1200 * -0.375 + 2400 * 0.375)


def test_columns_steps_gaps_and_encodings(run):
    text = "Zeit\tHöhe\tmm/h\n0\t1\t3\n1200\t\t-1\n3600\t1\t7\n"
    steps = "data.flow={file='flow.csv', column='mm/h', between='steps'}"
    assert run(text, steps, "time.rtol=1e-9", encoding="utf-16") == pytest.approx(3600 - 2400, abs=0.1)
    assert run(text, "data.flow={file='flow.csv', column=2, missing=0}") == pytest.approx(1800)


def test_a_series_may_end_where_it_is_not_needed(run):
    short = "0,1\n1200,1\n"
    assert run(short, "data.flow={file='flow.csv', outside=1}") == pytest.approx(3600)
    assert run(short, "source.u=t < 1000 ? flow(t) : 1") == pytest.approx(3600)
    assert run("0,1\n1,1\n", "source.u=flow(t / 3600)") == pytest.approx(3600)


def test_dates_count_from_the_start(run):
    assert run(SAME["iso"], "time.start=2024-02-29 23:50", "time.end=2400") == pytest.approx(900)
    assert "set a later time.start" in run(SAME["iso"], "time.start=2024-02-29", status=2)


def test_an_adaptive_step_does_not_leap_over_a_burst(run):
    assert run("0,0\n2000,0\n2001,1\n2002,0\n3600,0\n", "time.rtol=1e-6") == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,h\n0,1\n\n9,1\n5,1\n3600,1\n", "line 5, `5,1`: the time is before that of line 4"),
        ("0,1\n0,2\n3600,1\n", "line 2, `0,2`: the time repeats that of line 1"),
        ("t,h\n0,1\n3599,1\n", "it ends on line 3 at 3599, but is needed up to 3600"),
        ("t,h\n5,1\n3600,1\n", "it begins on line 2 at 5"),
        ("0,1\n1,n/a\n3600,1\n", "line 2, `1,n/a`: column 2 has no number"),
        ("0,1\n1O,1\n3600,1\n", "line 2, `1O,1`: the time cannot be read"),
        (
            "t,a,b\n0,1,2\n3600,1,2\n",
            'it has several columns of values; give column = a heading or a number: 2 ("a")',
        ),
        ("01/02/2024,1\n01/03/2024,2\n", "it has no row of a time and then a value"),
        ("", "it has no row"),
        ("PK\x03\x04", "it is a workbook"),
    ],
)
def test_a_series_that_cannot_serve_is_named_with_its_line(run, text, message):
    assert f"case.toml:2: data.flow: 'flow.csv': {message}" in run(text, status=2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("source.u=flow", "flow is a function"),
        ("source.u=flow(t) + flow(x, t)", "write flow(t) everywhere"),
        ("source.u=flw(t)", "did you mean flow"),
        ("data.sin=flow.csv", "formulas have a function of this name"),
        ("data.flow={file='flow.csv', variable='z'}", "is for a raster"),
        ("data.flow=absent.csv", "it cannot be read"),
        ("time.end=flow(0)", "depends on data"),
    ],
)
def test_a_wrong_use_is_refused(run, change, message):
    assert message in run(SAME["plain"], change, status=2)


@pytest.mark.parametrize("first", ["t,h\n0,N/A\n", "t,h\n0,\n"])
def test_a_gap_in_the_first_row_is_not_taken_for_a_heading(run, first):
    assert "line 2" in run(first + "1200,-1.25\n3600,2\n", status=2)


def test_a_date_that_cannot_be_read_is_blamed(run):
    assert "not with the year after a slash" in run("1/13/2024 5:00,1\n1/13/2024 6:00,2\n", status=2)


def test_a_restart_keeps_the_date_of_its_start(billow, run):
    run(SAME["iso"], "time.end=600")
    later = settings("time.end=900", "time.start=2024-02-29T23:35")
    said = billow("run", "case.toml", "--output", "run", "--restart", "latest", *later, status=2).stderr
    assert "time.start is 2024-02-29T23:30:00Z in the file" in said
