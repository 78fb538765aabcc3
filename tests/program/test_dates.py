"""Gauge records with dates."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from running import difference
from sampling import evaluate, refusal, value

START = datetime(2020, 2, 29, 23, 30)
SECONDS, FLOWS = [0, 900, 1800, 45000], [1.25, 2.5, 1.5, 4.0]


def record(header, row, order=1):
    """`row` is a format of strftime, with {} for the flow."""
    return header + "".join((START + timedelta(seconds=t)).strftime(row).format(q) + "\n"
                            for t, q in list(zip(SECONDS, FLOWS))[::order])


RECORDS = {
    "plain": record("datetime,flow\n", "%Y-%m-%d %H:%M:%S,{}"),
    "no header": record("", "%Y-%m-%dT%H:%M {}"),
    "utc": record("time,flow\n", "%Y-%m-%dT%H:%M:%S.000Z,{}"),
    "offset": record("flow;when\n", "{};%Y-%m-%dT%H:%M:%S+05:30"),
    "basic": record("when,flow\n", "%Y%m%dT%H%M%S-0800,{}"),
    "digits": record("station;date;flow\n", "44;%Y%m%d%H%M;{}"),
    "two columns": record('"Date","Time (GMT)","flow"\n', '"%Y/%m/%d","%H:%M","{}"'),
    "between spaces": record("date time flow\n", "%Y-%m-%d %H:%M {}"),
    "one name for two fields": record("when flow flag\n", "%Y-%m-%d %H:%M {} ok"),
    "day first": record("Datum;Zeit;flow\n", "%d.%m.%Y;%H:%M;{}").replace(".5\n", ",5\n").replace(
        ".25\n", ",25\n").replace(".0\n", "\n"),
    "month first": record("when,flow\n", "%m/%d/%Y %I:%M %p,{}"),
    "half days apart": record("", "%m/%d/%Y %I:%M:%S %p {}"),
    "named months": record("when,flow\n", "%d-%b-%Y %H:%M,{}"),
    "months in words": record("when,flow\n", '"%B %d, %Y %H:%M",{}'),
    "parts": record("year,month,day,hour,minute,flow\n", "%Y,%m,%d,%H,%M,{}"),
    "hhmm": record("date,hhmm,flow\n", "%Y-%m-%d,%H%M,{}"),
    "counted": "id,date,flow\n" + "".join(
        f"{i},{line}\n" for i, line in enumerate(record("", "%Y-%m-%d %H:%M,{}").splitlines())),
    "usgs": record("# Data for site 01234500\n#  TS  parameter\n#  77  00060\n#\n"
                   "agency_cd\tsite_no\tdatetime\ttz_cd\t77_00060\t77_00060_cd\n"
                   "5s\t15s\t20d\t6s\t14n\t10s\n", "USGS\t01234500\t%Y-%m-%d %H:%M\tEST\t{}\tP"),
    "environment agency": record(
        '"measure","dateTime","date","value","completeness","quality","qcode"\n',
        '"http://example.org/m/1-flow-i-900","%Y-%m-%dT%H:%M:%S","%Y-%m-%d","{}","","Good",""'),
    "f_Water_Level": record("Date Time, Water Level, Sigma, O or I (for verified), F, Quality \n",
                            "%Y-%m-%d %H:%M,{},0.010,0,0,v"),
    "f_WVHT": record("#YY  MM DD hh mm WDIR WSPD  WVHT   DPD  VIS\n"
                     "#yr  mo dy hr mn degT m/s      m   sec  nmi\n",
                     "%Y %m %d %H %M  MM  3.0  {}    MM   MM", order=-1),
    "f_Flow": record('"TOA5","weir"\n"TIMESTAMP","RECORD","Flow"\n"TS","RN","m3/s"\n"","","Avg"\n',
                     '"%Y-%m-%d %H:%M:%S",7,{}'),
}


@pytest.mark.parametrize("kind", RECORDS)
def test_a_record_reads_the_same_however_it_is_published(run, kind):
    f = kind if kind.startswith("f_") else "f"
    call = f"{f}(450) + 10*{f}(23400) + 100*{f}(45000)"
    assert value(run, RECORDS[kind], call) == pytest.approx(1.875 + 27.5 + 400, rel=1e-14)
    assert value(run, RECORDS[kind], f"{f}(-900)", start="2020-03-01") == 2.5


@pytest.mark.parametrize("kind, start", [
    ("plain", "2020-03-01T01:45+02:00"), ("utc", "2020-02-29 18:45 EST"),
    ("offset", "2020-02-29T18:15Z"), ("usgs", "2020-03-01 04:45 UTC"),
    ("plain", "29.02.2020 23:45")])
def test_the_start_may_have_a_time_zone(run, kind, start):
    assert value(run, RECORDS[kind], "f(0)", start=start) == 2.5


def test_the_change_from_summer_time_repeats_no_hour(run):
    clocks = ["00:30\tEDT", "01:30\tEDT", "01:30\tEST", "02:30\tEST"]
    content = "".join(f"2021-11-07 {clock}\t{hours}\n" for hours, clock in enumerate(clocks))
    assert value(run, content, "f(9000)") == 2.5
    assert value(run, content, "f(0)", start="2021-11-07 02:30") == 3


def test_the_user_settles_the_order_of_day_and_month(run):
    content = "01/02/2024,0\n02/02/2024,1\n02/03/2024,2\n"
    assert "1/2/2024 is ambiguous" in refusal(run, content, "f(0)")
    assert value(run, content, "f(30*86400)", dates="day-first") == 2
    assert value(run, content, "f(32*86400)", dates="month-first") == 2
    short = content.replace("2024", "24")
    assert "two digits" in refusal(run, short, "f(0)")
    assert value(run, short, "f(0)", dates="day-first", start="2024-02-02") == 1


@pytest.mark.parametrize("content, call, cause", [
    ("2021-02-28,1\n2021-02-29,2\n", "f(0)", "line 2 has the date '2021-02-29', which does not"),
    ("13/02/2021,1\n02/14/2021,2\n", "f(0)", "the file's order of day and month"),
    ("2021-05-03 23:30,1\n2021-05-03 25:00,2\n2021-05-04,2\n", "f(0)", "line 2 has the date"),
    ("2021-05-03 23:30Z,1\n2021-05-03 23:45,2\n", "f(0)", "all rows or none"),
    ("date,tz,Q\n2021-05-03 23:30,Mars,1\n", "f(0)", "'2021-05-03 23:30 Mars', which cannot"),
    ("2021-05-03,1\n2021-05-03,2\n", "f(0)", "lines 1 and 2 give different values"),
    ("2021-05-03,Ice\n2021-05-04,2\n2021-05-05,3\n", "f(10)", "the value at (0) is missing"),
    ("from,to,Q\n2021-05-03,2021-05-04,1\n", "f(0)", "both column 1 and column 2"),
    ("H,Q,date\n1,5,2021-05-03\n3,4,2021-05-04\n2,6,2021-05-05\n", "f_Q(2)", "1 or the date"),
    ("date,time,Q\n2021-05-03,2330,1\n2021-05-03,2345,2\n", "f(2340)", "or a time of day"),
    ("date,hour,Q\n2021-05-03,100,1\n", "f(0)", "'2021-05-03T100', which cannot be read"),
    ("site,date,Q\n7,2021-05-03,low\n7,2021-05-04,low\n", "f(0)", "names none of its values"),
    ("23:30,1\n23:45,2\n", "f(0)", "times of day without a date")])
def test_bad_dates_are_refused_with_the_cause(run, content, call, cause):
    assert cause in refusal(run, content, call)


@pytest.mark.parametrize("start", ["yesterday", "2021-02-30", "01/02/2021", "2021-05-03 23:30 +"])
def test_a_bad_start_is_refused(run, start):
    assert "Data/Start date" in refusal(run, RECORDS["plain"], "f(0)", start=start)


@pytest.mark.parametrize("header", ["hours,Q,date", "time,Q,date", "x,Q,date"])
def test_a_position_in_numbers_goes_before_dates(run, header):
    assert value(run, header + "\n0,1,2021-05-03 00:00\n1,3,2021-05-03 01:00\n", "f(0.5)") == 2


def test_dates_are_the_last_argument_of_a_grid(run):
    content = "date,y,x,rain\n" + "".join(f"2021-05-0{day},{y},{x},{x + 10 * y + 100 * day}\n"
                                          for day in (1, 2) for x in (0, 1) for y in (0, 1))
    assert value(run, content, "f(1, 0.5, 43200)") == 156


def test_files_that_disagree_on_the_start_are_noticed(run, tmp_path):
    def both(first, second, **settings):
        (tmp_path / "g.txt").write_text(second)
        return evaluate(run, first, "f(900) + g(900)", **settings,
                        files=f"f: {tmp_path}/f.txt, g: {tmp_path}/g.txt").err

    earlier = RECORDS["plain"] + "2020-02-29 23:00:00,0\n"
    assert "warning: t = 0 is 1800 s earlier" in both(RECORDS["plain"], earlier)
    assert both(RECORDS["plain"], earlier, start="2020-02-29 23:30") == ""
    assert "add a zone" in both(RECORDS["utc"], RECORDS["usgs"], start="2020-03-01", status=2)
    assert both(RECORDS["utc"], RECORDS["usgs"], start="2020-03-01 06:00Z") == ""


def test_a_dated_hydrograph_fills_a_channel_and_resumes(run, tmp_path):
    (tmp_path / "river.csv").write_text(RECORDS["usgs"])
    case = dict(name="shallow-water", bed=0, manning=0.03, upper=3000, cells=30, data="0; 0",
                conditions="0: subsonic-inflow, 1: wall", inflow="2; river(t)/2", checkpoints=900,
                files=f"river: {tmp_path}/river.csv")
    whole, half = run(end=1800, **case), run(end=900, ranks=2, **case)
    volume = np.trapz(FLOWS[:3], SECONDS[:3])
    assert 100 * whole.averages["depth"].sum() == pytest.approx(volume, rel=1e-3)
    case.update(end=1800, directory=half.directory)
    message = run(None, "--resume", start="2020-02-29 23:31", status=2, **case).err
    assert "another problem" in message
    assert difference(run(None, "--resume", start="2020-02-29 23:30", **case), whole) == 0
