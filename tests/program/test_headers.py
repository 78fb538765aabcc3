"""Which lines of a text name its columns, and which columns are the position."""

import pytest
from sampling import refusal, value

GRID = "0,0,0\n0,1,1\n1,0,100\n1,1,101\n"
DROPPED = "0,0,10\n1,0.5,20\n3,1.5,30\n4,2,40\n"

READ = {
    "units": ("y,x,z\nm,m,m\n" + GRID, "f(1, 0)", 1),
    "units after a ruler": ("y,x,z\n---,---,---\n\nm,m,m\n" + GRID, "f_z(1, 0)", 1),
    "units in brackets": ("y,x,z\n[m],[m],[m]\n" + GRID, "f(1, 0)", 1),
    "units of a series": ("stage,time\nm,s\n1,0\n2,10\n3,20\n", "f(2)", 1.2),
    "names of one letter": ("Flood 2024\nh t\nm s\n1 0\n2 10\n", "f_h(2)", 1.2),
    "unknown units": ("time,a,b\nshakes,rods,gills\n0,1,5\n2,3,6\n", "f_a(1) + f_gills(2)", 8),
    "a title of two words": ("Tide gauge\nlevel time\n1 0\n2 10\n", "f(2)", 1.2),
    "wrapped cells": ('"y\n(m)","x\n(m)","z\n(m)"\n' + GRID, "f(1, 0)", 1),
    "a wrapped name": ('time;"water\nlevel";Q\n0;1;5\n2;3;6\n', "f_water_level(1)", 2),
    "names that are numbers": ("time,5,7\n0,1,5\n2,3,6\n", "f_7(1)", 5.5),
    "figures in the title": ("Latitude,53.4\ntime,Q\n0,1\n2,3\n", "f(1)", 2),
    "first values missing": ("time,a,b\n0,NaN,NaN\n1,1,5\n2,2,6\n", "f_a(2)", 2),
    "most first values missing": ("time,a,b,c,d\n0,1,,,\n2,3,4,5,6\n", "f_a(1)", 2),
    "a wrapped note": ('time,Q,note\n0,1,\n10,2,"gauge\n15,9,new"\n20,3,\n', "f(15)", 2.5),
    "a quoted hash": ('time,note,Q\n0,ok,1\n10,"gauge #2",2\n20,ok,3\n', "f(10)", 2),
    "a bare hash": ("time,note,Q\n0,ok,1\n10,gauge #2,2\n20,ok,3\n", "f(10)", 2),
    "doubled quotes": ('time,note,Q\n0,"a 5"" pipe, bent",1\n10,ok,2\n', "f(5)", 1.5),
    "stray quotes": ('"Big" flood\ntime,note,Q\n0,5" pipe,1\n10,"open,2\n20,x,3\n', "f(15)", 2.5),
    "ditto marks": ('0,1,dry\n10,2,"\n20,7,"\n30,4,wet\n', "f(20)", 7),
    "a unit of one": ("time,share\ns,1\n0,1\n10,2\n", "f_share(2)", 1.2),
    "quotes and a last comma": ('"Q","t"\n"1","0",\n"3","2",\n', "f(1)", 2),
    "write.table with text": ('"hours" "Q" "flag"\n"1" 0 10 "a"\n"2" 2 20 "b"\n', "f_Q(2)", 20),
    "rows dropped in pandas": (",hours,Q\n" + DROPPED, "f_Q(2)", 40),
    "a named counter": ("index,time_s,Q\n" + DROPPED, "f(2)", 40),
    "a counter before a grid": (",a,b,c\n0,0,0,0\n2,0,1,1\n3,1,0,100\n7,1,1,101\n", "f(1, 0)", 100),
    "an index that is the time": (",a,b\n0,3,5\n10,1,6\n20,2,7\n", "f_b(15)", 6.5),
    "a station's name": ("site,hours,Q\nweir,0,1\nweir,2,3\n", "f(1)", 2),
    "write.table of R": ('"time" "Q"\n"1" 0 10\n"2" 2 20\n"3" 4 30\n', "f(2)", 20),
    "write.csv of R": ('"","age","Q"\n"1",0,10\n"2",2,20\n"3",4,30\n', "f(2)", 20),
}


@pytest.mark.parametrize("case", READ)
def test_a_header_is_understood(run, case):
    content, call, expected = READ[case]
    assert value(run, content, call) == pytest.approx(expected, rel=1e-14)


AMBIGUOUS = {
    "unknown units": ("stage,time\nrods,shakes\n1,0\n2,10\n", "f(2)", "stage, t", 1.2),
    "tonnes": ("time,mass\ns,t\n0,1\n10,2\n", "f(2)", "t, mass", 1.2),
    "an index": (",age,Q\n" + DROPPED, "f_Q(2)", "-, t, Q", 40),
    "a counter": ("sample,hours,Q\n1,0,10\n2,2,40\n", "f_Q(2)", "-, t, Q", 40),
    "a name too few": ("time Q\n1 0 10\n2 2 20\n3 4 30\n", "f_3(2)", "-, t, Q", 20),
}


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_the_user_settles_what_is_ambiguous(run, case):
    content, call, names, expected = AMBIGUOUS[case]
    message = refusal(run, content, call)
    assert "is ambiguous" in message and "Data/Columns" in message
    assert value(run, content, call, columns=f"f: {names}") == pytest.approx(expected, rel=1e-14)


def test_given_names_put_the_arguments_in_order(run):
    rows = "".join(f"{t} {x + 10 * y + 100 * t} {y} {x}\n"
                   for t in (0, 1) for x in (0, 1) for y in (0, 1))
    assert value(run, rows, "f(0.5, 0.25, 1)", columns="f: t, rain, y, x") == 103


def test_marks_for_gaps_apply_to_values_alone(run):
    content, marks = "0 1\n99 2\n100 99.0\n101 dry\n", "f: 99, dry"
    assert value(run, content, "f(99)", missing=marks) == 2
    assert "the value at (100) is missing" in refusal(run, content, "f(99.5)", missing=marks)


@pytest.mark.parametrize("columns, cause", [
    ("f: t, Q", "it has 3 columns, but Data/Columns names 2"), ("g: t, Q, H", "a name from"),
    ("f: t, Q, H, f: t", "semicolons"), ("f: -, -, -", "needs a column"),
    ("f: t, a, b; f: t, a, b", "given twice")])
def test_bad_names_are_refused(run, columns, cause):
    assert cause in refusal(run, GRID, "f(0)", columns=columns)
