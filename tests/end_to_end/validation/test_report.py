"""The machinery of the validation: it must notice a wrong answer, and lose nothing of a page."""

import os

import pytest

from validation.report import Report, scientific
from validation.runner import Effort, OutOfTime, RunFailed, Runner
from validation.studies.crash_times import agree
from validation.studies.shock_answers import PROBLEMS


def test_a_table_replaces_its_own_part_of_a_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("a\n<!-- table: one -->\nold\n<!-- end -->\nb\n<!-- table: two -->\nkept\n<!-- end -->\n")
    expected = page.read_text().replace("old", "| x | y |\n|---|---|\n| 1 | 2 |")
    report = Report()
    report.table("one", ["x", "y"], [[1, 2]])
    report.publish(tmp_path)
    assert page.read_text() == expected
    report.table("three", ["x"], [])
    with pytest.raises(LookupError):
        report.publish(tmp_path)


def test_a_value_that_is_not_a_number_fails():
    report = Report()
    report.at_most(float("nan"), 1, "the error")
    assert report.failures


def test_formats_and_agreement():
    assert [scientific(value) for value in (1.23e-5, -4e12, 2, 0)] == ["1.2e-5", "-4.0e12", "2.0e0", "0"]
    assert [agree(time, "1.00") for time in ("1.03", "1.04", "end", "")] == [True, False, False, False]


def test_runs_are_kept_and_a_wrong_solution_is_noticed(tmp_path):
    def runner(wall_time=None):
        return Runner(os.environ["BILLOW"], [], tmp_path, Effort.QUICK, wall_time)

    wrong_gas = {"equation.gamma": 1.67}
    with pytest.raises(OutOfTime):
        runner(0).solve("lax", wrong_gas)
    runner().solve("lax", wrong_gas)
    error, allowed = PROBLEMS[0].findings(runner(0).solve("lax", wrong_gas))["L1 error"]
    assert error > allowed
    with pytest.raises(RunFailed, match="crashed"):
        runner().solve("sod", {"scheme.name": "lax-friedrichs"})
