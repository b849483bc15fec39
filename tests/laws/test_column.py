"""A column of measurements, as people save it."""

import openpyxl
import pytest
import sympy as sp

from crossfeed_sym import InputError
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._laws.reading import read_law

VALUES = tuple(map(sp.Rational, ("0.25", "-1.5", "12")))


def read(tmp_path, text, options="", name="rates.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return read_law(f"empirical({tmp_path / name}{options})")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0.25\n-1.5\n12\n", ""),
        ("0.25, -1.5, 12", ""),
        ("rate\r\n0.25\r\n−1.5\r\n1.2e1\r\n", ""),
        ("rate\n0,25\n-1,5\n12\n", ""),
        ("uptake rate 2\n0.25\n-1.5\n12\n", ""),
        ("strain;rate\nA;0,25\nB;-1,5\nC;12\n", ""),
        ("day,id,rate\n2024-03-10,a 1 x,0.25\n11/03/2024,a 2 x,-1.5\n12.3.24,a 5 x,12\n", ""),
        (",rate\n0,0.25\n1,-1.5\n2,12\n", ""),
        ('"od" "rate"\n"1" 7 0.25\n"2" 8 -1.5\n"3" 9 12\n', ", column=rate"),
        (
            "Plate 3,,\nid,OD 600,Rate\n,,(1/h)\nA,1,0.25\n\nB,2,-1.5\nC,3,12\nMean,2,3.6\n",
            ", rate",
        ),
        ('a,"rate (1/h, max)"\n5,0.25\n6,-1.5\n7,12\n', ', column="rate (1/h, max)"'),
        ("rate\n0.25 mM\n-1.5 mM\n12 mM\n", ", column=rate"),
        ("id,rate\n1,0.25 1/h\n2,-1.5 1/h\n3,12 1/h\n", ""),
        ("id,rate\nA,0.25\nB,-1.5\nC,12\nMean (n=3),3.6\nSD,7.3\nCV,2.1\n", ""),
        ("id,rate\nL,0.25\nM,-1.5\nN,12.0\n", ""),
        ("Plate A,,\nstrain,24,48\nA,0.25,1.5\nB,-1.5,2.5\nC,12,3.5\n", ", column=24"),
        (",0\n0,0.25\n1,-1.5\n2,12\n", ""),
        ("rate,size\n0.25,M\n-1.5,L\n12,M\n", ""),
        ("5\t0.25\n6\t-1.5\n7\t12\n", ", column=2"),
        ('{"od": [5, 6, 7], "rate": [0.25, -1.5, 12]}', ", column=rate"),
    ],
)
def test_the_same_column_in_many_forms(tmp_path, text, options):
    law = read(tmp_path, text, options)
    assert law.arguments[0][1].values == VALUES
    assert read_law(law_text(law)) == law


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for page, values in ((book.active, [1, 2]), (book.create_sheet("day 2"), [0.25, -1.5, 12])):
        for row in ["rate", *values]:
            page.append([row])
    book.save(path := tmp_path / "rates.xlsx")
    assert read_law(f"empirical({path}, sheet=day 2)").arguments[0][1].values == VALUES
    with pytest.raises(InputError, match="sheet=NAME"):
        read_law(path)


@pytest.mark.parametrize("command", ["derive", "simulate"])
def test_what_is_left_out_is_said(tmp_path, crossfeed, command):
    (tmp_path / "a.csv").write_text("id,rate\nA,\nB,0.25\nC,NA\nD,12\nE,NaN\nTotal,12.25\n")
    extra = ["--samples", 100] * (command == "simulate")
    out = crossfeed(command, f"empirical({tmp_path / 'a.csv'})", "--eta", 1, *extra).out
    assert "Read 2 values" in out and "3 empty or missing" in out and "'Total'" in out


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("od,rate\n5,0.25\n6,1.5\n", "", "one of od, rate"),
        ("od,rate\n5,0.25\n6,1.5\n", ", column=speed", "no column 'speed'"),
        ("rate\n<0.01\n0.25\n1.5\n", "", "cell A2"),
        ("rate\n0.25\n1.5\ninf\n", "", "cell A4"),
        ("id,rate\nA,about 0.5\nB,0.25\nC,1.5\n", "", "cell B2"),
        ("id,rate\nA,#DIV/0!\nB,0.25\nC,1.5\n", "", "cell B2"),
        ("id,rate\nA,1\nTotal,1\nB,2\nC,3\n", "", "'Total'"),
        ("rate\n0.5 mM\n700 uM\n1 mM\n", "", "one unit"),
        ("rate,unit\n0.5,mM\n700,uM\n", "", "one unit"),
        ("rate\n12 mM\n15\n17\n", "", "cell A2"),
        ("rate\n15\n17\n12 mM\n", "", "cell A4"),
        ("id,rate\n1,0.5\n2,<0.1\n3,<0.1\n", "", "cell B3"),
        ("plate,rate\n7,5%\n7,8%\n8,9%\n", "", "one of plate, rate"),
        ("id,rate\n1,low\n2,high\n", "", "no column of numbers"),
        ("0,5\n1,25\n2,7\n", "", "decimal marks"),
        ("rate\n1,5\n2,25\n3,7\n", "", "decimal marks"),
        ("strain,37\nA,0.5\nB,0.7\n", "", "headings or values"),
        ("0\n0.5\n0.7\n", "", "headings or values"),
        ("id;cells\nA;1.200\nB;980\n", "", "thousands"),
        ("rate\n0.25\n", "", "at least 2"),
        ("rate\n", "", "no numbers"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text, options)


def test_decimal_commas_are_not_taken_for_more_values():
    with pytest.raises(InputError, match="decimal points"):
        read_law("empirical(0,5, 0,7, 1,2)")
