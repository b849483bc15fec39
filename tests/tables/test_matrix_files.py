"""Tables as researchers save them must give the same system, or a message that names the place."""

import json
from datetime import date

import numpy as np
import openpyxl
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from crossfeed_sym import InputError, analyze
from crossfeed_sym._games.tables.reading import read_system

MATRIX = ((fmpq(-3, 2), fmpq(1, 4)), (fmpq(2), fmpq(-1)))
GROWTH = (fmpq(1, 2), fmpq(3))
NAMED, NUMBERED = ("a", "b"), ("1", "2")


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    ("text", "species", "growth"),
    [
        ("-1.5,0.25\n2,-1\n", NUMBERED, None),
        ("-3/2\t1/4\r\n\r\n2\t-1\r\n\r\n", NUMBERED, None),
        ("  -1.5e0   2.5E-01\n   2.    -1\n", NUMBERED, None),
        ("-1,5;0,25\n2;-1\n", NUMBERED, None),
        ("-1,5\t0,25\n2\t-1\n", NUMBERED, None),
        ("-1,5 0,25\n2 -1\n", NUMBERED, None),
        ('"-1,5","0,25"\n2,-1\n', NUMBERED, None),
        ("\u22121.5,\uff10.\uff12\uff15\r2,\u20131", NUMBERED, None),
        ("-1.5,0.25,\n2,-1,\n,,\n", NUMBERED, None),
        ("-1.5,0.25; 2,-1", NUMBERED, None),
        ("[[-1.5  0.25]\n [ 2.  -1. ]]", NUMBERED, None),
        (",0,1\n0,-1.5,0.25\n1,2,-1\n", NUMBERED, None),  # pandas
        ("0,1\n-1.5,0.25\n2.0,-1.0\n", NUMBERED, None),
        ('"","a","b"\n"1",-1.5,0.25\n"2",2,-1\n', NAMED, None),  # R's write.csv
        ('"a" "b"\n"1" -1.5 0.25\n"2" 2 -1\n', NAMED, None),  # R's write.table
        ("a\tb\na\t-1.5\t0.25\nb\t2\t-1\n", NAMED, None),
        ("# a b\n-1.5 0.25\n2 -1\n", NAMED, None),  # NumPy's savetxt
        ("a,b\n-1.5,0.25\n2,-1\n", NAMED, None),
        ("a,-1.5,0.25\nb,2,-1\n", NAMED, None),
        ("-1.5,0.25,a\n2,-1,b\n", NAMED, None),
        ("-1.5,0.25\n2,-1\na,b\n", NAMED, None),
        ("Table 2: interactions, day 14\n\n,a,b\na,-1.5,0.25\nb,2,-1\nSource: us\n", NAMED, None),
        ("Interactions\n-1.5,0.25\n2,-1\n", NUMBERED, None),
        ("Table 2\n-1.5 0.25\n2 -1\n", NUMBERED, None),
        ("Table 2 interactions\na b\n-1.5 0.25\n2 -1\n", NAMED, None),
        ("sep=;\n;a;b\na;-1,5;0,25\nb;2;-1\n", NAMED, None),
        (",b,a\na,0.25,-1.5\nb,-1,2\n", NAMED, None),
        (",,,\n,,a,b\n,a,-1.5,0.25\n,b,2,-1\n", NAMED, None),
        ("| | a | b |\n|--|--|--|\n| a | -1.5 | 0.25 |\n| b | 2 | -1 |\n", NAMED, None),
        ("E. coli -1.5 0.25\nB. theta 2 -1\n", ("E. coli", "B. theta"), None),
        (",168,42\n168,-1.5,0.25\n42,2,-1\n", ("168", "42"), None),
        ("i/j,2,1\n1,0.25,-1.5\n2,-1,2\n", NUMBERED, None),
        ("Payoffs, 2019\n\na,b\n-1.5,0.25\n2,-1\nSource: Smith,2019\n", NAMED, None),
        ("E. coli   B. theta\n-1.5  0.25\n2  -1\n", ("E. coli", "B. theta"), None),
        ("Phylum,Species,a,b\nF,a,-1.5,0.25\nB,b,2,-1\n", NAMED, None),
        ("A = [-1.5 0.25;\n2 -1];\n", NUMBERED, None),
        ("-1.5, 0.25;\n2, -1;\n", NUMBERED, None),
        ("r,s\n-1.5,0.25\n2,-1\n", ("r", "s"), None),
        ("a,b,r\n-1.5,0.25,0.5\n2,-1,3\n", NAMED, GROWTH),
        ("species,mu (1/h),a,b\na,0.5,-1.5,0.25\nb,3,2,-1\n", NAMED, GROWTH),
        (",a,b\na,-1.5,0.25\nb,2,-1\ngrowth rate,0.5,3\n", NAMED, GROWTH),
        (",a,b,Growth,K\na,-1.5,0.25,0.5,7\nb,2,-1,3,8\n", NAMED, GROWTH),
        ('{"species": ["a","b"], "A": [[-1.5,"1/4"],[2,-1]], "r": [0.5,3]}', NAMED, GROWTH),
        ('{"index":["a","b"],"columns":["a","b"],"data":[[-1.5,0.25],[2,-1]]}', NAMED, None),
    ],
)
def test_layouts(saved, text, species, growth):
    reading = read_system(saved(text))
    assert (reading.system.matrix, reading.system.growth) == (MATRIX, growth)
    assert reading.species == species
    assert len(reading.cautions) == any(part in text for part in ("Phylum", ",K", ",2019"))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(saved, encoding):
    reading = read_system(saved("Müller;Bé\r\n-1,5;0,25\r\n2;-1\r\n".encode(encoding)))
    assert (reading.species, reading.system.matrix) == (("Müller", "Bé"), MATRIX)
    assert any("check the names" in note for note in reading.notes) == (encoding == "cp1252")


def test_a_stray_byte_spoils_no_other_name(saved):
    reading = read_system(saved("Müller,Béé\n-1.5,0.25\n2,-1\n# ".encode() + b"\xe9"))
    assert reading.species == ("Müller", "Béé")


@pytest.mark.parametrize(
    "text",
    [
        "0.5\n3\n",
        "0.5,3",
        "mu\n0,5\n3\n",
        "b,3\na,0.5\n",
        "b;a\n3;0,5\n",
        "0.5 3",
        '{"b":3,"a":0.5}',
        '{"species": ["b","a"], "r": [3,0.5]}',
        "species,r\n2,3\n1,0.5\n",
        '"","x"\n"1",0.5\n"2",3\n',  # R
        ",0\n0,0.5\n1,3\n",  # pandas
        ",0\nb,3\na,0.5\n",
        "0\n0.5\n3.0\n",
    ],
)
def test_growth_rates_in_a_second_file(saved, text):
    reading = read_system(saved("a,b\n-1.5,0.25\n2,-1\n"), growth=saved(text, "r.txt"))
    assert reading.system.growth == GROWTH


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,,6\n7,8,9\n", "row 2, column 2 .* is empty"),
        ("1,2,3\n4,5\n7,8,9\n", "row 2, column 3 .* is empty"),
        (",a,b\na,1,NA\nb,2,3\n", "row 2, column 3 .* 'NA'"),
        ("NA,1,2\n1,NA,2\n1,2,NA\n", "row 1, column 1 .* 'NA'"),
        ("1,2,3\n4,5,6\n", "A1:C2 are 2 by 3"),
        ("0,1\n1,0\n1,1\n", "3 by 2"),
        (",a,b,c\na,1,2,3\nb,4,5,6\n", "'c' .D2:D3. is not both"),
        (",a,b\na,1,2\nb,4,5\nc,7,8\n", "'c' .B4:C4. is not both"),
        (",a,b,c,growth\na,1,2,3,1\nb,4,5,6,1\n", "'c' .D2:D3. is not both"),
        (",a,b,c\na,1,2,NA\nb,4,5,NA\nc,NA,NA,NA\n", "row 4, column 2 .* 'NA'"),
        (",a,b,mu\na,1,2,3\nb,4,5,6\nc,7,8,9\n", "with the growth rates"),
        ("a,b,growth\n0,1,NA\n1,0,NA\n", "row 2, column 3 .* 'NA'"),
        ('{"a": {"a": 0, "b": 1}, "b": {"a": 3, "b": 0}}', "may be rows or columns"),
        (",5,3\n5,0,1\n3,1,0\n", "row 1, column 1 .* is empty"),
        ("#DIV/0!,1\n1,0\n", "row 1, column 1 .* '#DIV/0!'"),
        ("(1.5),1,2\n(0.5),3,4\n", "row 1, column 1 .* not a number"),
        ("a,1,2,3\nb,3,4,7\nTotal,4,6,10\n", "'Total' in row 3"),
        ("a,a\n1,2\n3,4\n", "names two species"),
        (",a,c\nb,1,2\na,3,4\n", "different species"),
        ("1,234;1.5\n2,5;1\n", "decimal or thousands"),
        ("a,b,r,mu\n1,2,3,4\n5,6,7,8\n", "may both be growth rates"),
        ("1,2\n3,4\n\n5,6\n7,8\n", "2 matrices one below another, the first in A1:B2"),
        ("", "no numbers"),
        ('{"matrix": [[1, 2], [3, NaN]]}', "row 2, column 2"),
        ('{"matrix": [[1, 2], [3, 4]', "not valid JSON at line 1"),
        ("1e999999,1\n1,1\n", "row 1, column 1"),
    ],
)
def test_faults_are_named(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_system(saved(text))


def test_the_one_column_that_is_no_species_holds_the_growth_rates(saved):
    system = read_system(saved(",eps,a,b\na,0.5,-1.5,0.25\nb,3,2,-1\n"), lotka_volterra=True).system
    assert (system.matrix, system.growth) == (MATRIX, GROWTH)


def read(path, **options):
    reading = read_system(path, symbols=True, **options)
    return str(reading.matrix).replace(" ", ""), reading.growth and str(reading.growth), reading


@pytest.mark.parametrize(
    ("value", "message"),
    [("=2/2", "no stored value"), (date(2024, 1, 2), "date"), ("#DIV/0!", "#DIV"), (None, "empty")],
)
@pytest.mark.parametrize("place", [1, 3])
def test_growth_rates_that_are_no_numbers_are_never_dropped(tmp_path, value, message, place):
    book = openpyxl.Workbook()
    for row, last in zip(
        [[None, "a", "b"], ["a", -1, 2], ["b", 2, -1]], ["growth", value, value], strict=True
    ):
        book.active.append([*row[:place], last, *row[place:]])
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=f"row 2, column {place + 1} .*{message}"):
        read_system(tmp_path / "book.xlsx", symbols=True)


@pytest.mark.parametrize("pair", ['"{},{}"', '"({}, {})"', "{}/{}", '"{}; {}"'])
def test_pairs_of_payoffs(saved, pair):
    text = f",C,D\nC,{pair},{pair}\nD,{pair},{pair}\n".format(3, 3, 1, 4, 4, 1, 1, 1)
    result = analyze(saved(text))
    assert (result._system.matrix, result.permanent) == (((3, 1), (4, 1)), False)
    assert "pairs of payoffs" in result.to_text().split("\n\n")[1]


def test_pairs_that_do_not_mirror(saved):
    with pytest.raises(InputError, match=r"not symmetric: row 1, column 1"):
        analyze(saved('"1,-1","-1,1"\n"-1,1","1,-1"\n'))
    assert "decimal marks" in analyze(saved('"2,1","0,0"\n"0,0","1,2"\n'))._cautions[0]


@pytest.mark.parametrize(
    ("text", "matrix", "growth"),
    [
        ("0,1,s\n2,0,s\ns,s,s\n", "[[0,1,s],[2,0,s],[s,s,s]]", None),
        (",a,b,c\na,0,1,mu\nb,2,0,mu\nc,mu,mu,mu\n", "[[0,1,mu],[2,0,mu],[mu,mu,mu]]", None),
        ("0,1,a\n2,0,b\nc,d,0\n", "[[0,1,a],[2,0,b],[c,d,0]]", None),
        ("0,a,b\na,0,1\nb,2,0\n", "[[0,a,b],[a,0,1],[b,2,0]]", None),
        ("D,,H\nV,H,-C\nV/2,D,0\n", "[[-C,V],[0,V/2]]", None),
        (',D,C\nC,"1,4","3,3"\nD,"1,1","4,1"\n', "[[3,1],[4,1]]", None),
        (",a,b,Remarks\na,1,2,ok\nb,3,4,x\n", "[[1,2],[3,4]]", None),
        (",a,b,Remarks\na,1,2,ok\nb,3,c,x\n", "[[1,2],[3,c]]", None),
        (",a,b,growth form\na,1,2,tree\nb,3,4,herb\n", "[[1,2],[3,4]]", None),
        ("V1,V2,growth\n1,2,4\n2,0,2\n", "[[1,2],[2,0]]", "[4, 2]"),
        ("r,p,species\n0,3,r\n3,0,p\n", "[[0,3],[3,0]]", None),
        ("x,1,2\n1,0,3\n2,4,0\n", "[[0,3],[4,0]]", None),
        ("Donor,Recipient,T\n0,1,2\n1,0,2\n2,2,0\n", "[[0,1,2],[1,0,2],[2,2,0]]", None),
        ("R;S\nT;P\n", "[[R,S],[T,P]]", None),
        ("0 -b a\na 0 -b\n-b a 0\n", "[[0,-b,a],[a,0,-b],[-b,a,0]]", None),
        ("Table 1\n\nPayoff\tC\tD\nC\tb - c\t-c\nD\tb\t0\n", "[[b-c,-c],[b,0]]", None),
        ("Hawk,Dove\n-cost,V\n0,V/2\n", "[[-cost,V],[0,V/2]]", None),
        (',C,D\nC,"R,R","S,T"\nD,"T,S","P,P"\n', "[[R,S],[T,P]]", None),
        (",N,P,growth\nN,0,-1,r\nP,1,0,-m\n", "[[0,-1],[1,0]]", "[r, -m]"),
        ("N,P,growth\n0,-a,r\ne*a,0,-m\n", "[[0,-a],[a*e,0]]", "[r, -m]"),
        ('{"A": [[0, "a"], ["b", 0]], "r": ["r", 1]}', "[[0,a],[b,0]]", "[r, 1]"),
        ("[0 a; b 0]", "[[0,a],[b,0]]", None),
        (
            r"$A = \begin{pmatrix} 0 & ab \\ \frac{a}{2} & b \\ \end{pmatrix}.$",
            "[[0,a*b],[a/2,b]]",
            None,
        ),
        (
            r"\begin{array}{c|cc} & \text{C} & D \\ \hline C & R & S \\ D & T & P \end{array}",
            "[[R,S],[T,P]]",
            None,
        ),
    ],
)
def test_symbols_in_a_file(saved, text, matrix, growth):
    assert read(saved(text))[:2] == (matrix, growth)
    if "begin" in text:
        assert read(text)[0] == matrix


@pytest.mark.parametrize(
    ("text", "species"),
    [
        ("from,to,weight\n1,2,5\n2,3,6\n3,1,7\n", "123"),
        ("Recipient;Donor;p;Effect\nb;a;0,1;5\nc;b;0,2;6\na;c;0,3;7\n", "abc"),
        (",row,col,x\n0,2,1,5\n1,3,2,6\n2,1,3,7\n", "123"),
    ],
)
def test_long_format(saved, text, species):
    matrix, _, reading = read(saved(text))
    assert (matrix, reading.species) == ("[[0,0,7],[5,0,0],[0,6,0]]", tuple(species))
    assert "6 effects that are not listed are 0" in reading.cautions[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sp1,sp2,x\n1,2,1\n2,3,1\n3,1,1\n", "which acts on which"),
        ("i,j,value\n1,2,1\n2,3,1\n3,1,1\n", "which acts on which"),
        ("a,b,1\nb,c,1\nc,a,1\n", "which acts on which"),
        ("from,to,weight\na,b,1\na,b,2\n", "rows 2 and 3 both"),
        ("from,to,weight\na,b,1\nb,a,NA\n", "row 3, column 3"),
        ("x1,x2,x3\n-1,0,5\n0,-1,6\n", "last column .C2:C3. holds growth rates, give --growth x3"),
        ("a,b\n1,2\n3,4\na,b\n5,6\n7,8\n", "2 matrices one below another"),
        (",a,b\na,1,2\nb,3,4\n\nDay 2\n,a,b\na,5,6\nb,7,8\n", "2 matrices one below another"),
        ("1,2,,5,6\n3,4,,7,8\n", "2 matrices side by side"),
        ("a,b,c\n1,2,3\n4,5,6\n", "not square"),
        (",a,b\na,1,2-Mar\nb,3,4\n", "'2-Mar'"),
        (",a,b\na,about -1.5,2\nb,3,4\n", "'about -1.5'"),
        ("from,to,weight\nhawk,dove,1\ndove,Hawk,2\n", "may be one species"),
        (",a,b\na,x,NA\nb,3,4\n", "'NA'"),
    ],
)
def test_refusals_name_the_cure(saved, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text))


def test_a_neutral_heading_can_be_named_as_the_growth_rates(saved):
    assert read(saved("x1,x2,x3\n-1,0,5\n0,-1,6\n"), growth="x3")[1] == "[5, 6]"


def test_cells_that_are_left_out_are_named_beside_the_verdict(saved):
    result = analyze(saved(",a,b,growth,K\na,-1,0,1,7\nb,0,-1,1,8\n"))
    assert "left out: E2:E3 ('K')" in result.to_text().split("\n\n")[1]


def test_a_masked_entry_is_missing():
    with pytest.raises(InputError, match="masked"):
        read_system(np.ma.masked_equal([[0, 1], [2, 9]], 9))


def test_a_missing_growth_rate_is_named(saved):
    with pytest.raises(InputError, match=r"row 2, column 1 .* 'NaN'"):
        read_system("1,0,0; 0,1,0; 0,0,1", growth=saved("mu\nNaN\n1\n2\n"))


def test_the_cells_that_were_used_are_reported(saved):
    result = analyze(saved("Title\n\n,a,b,growth\na,-1.5,0.25,0.5\nb,2,-1,3\n"), transpose=True)
    assert "matrix in B4:C5, growth rates in D4:D5, names in A4:A5" in result.to_text()
    assert result._system.matrix == tuple(zip(*MATRIX, strict=True))


def test_sheets_of_a_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Notes on 2 experiments"])
    for title, rows in {"Day 1": [[-1.5, 0.25], [2, -1]], "Day 2": [[0, 1], [1, 0]]}.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    assert read_system(path, sheet="day 1").system.matrix == MATRIX
    with pytest.raises(InputError, match=r"several sheets fit \(Day 1, Day 2\)"):
        read_system(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="not a readable"):
        read_system(path)


def test_stein_reads_alike_from_the_workbook_and_the_copy(shared_data):
    book = read_system(shared_data / "stein2013_Dataset_S1.xlsx")
    copy = read_system(shared_data / "stein2013_parameters.csv")
    assert (book.species, book.system.matrix) == (copy.species, copy.system.matrix)
    assert book.system.growth == copy.system.growth
    assert (len(book.species), book.species[0]) == (11, "Barnesiella")
    assert book.system.matrix[4][2] == fmpq(-503, 10**7)
    assert book.system.growth[-1] == fmpq(32367, 10**5)


@pytest.mark.parametrize(
    ("matrix", "growth"),
    [
        ("venturelli2018_A.csv", "venturelli2018_r.csv"),
        ("friedman2017/A.csv", "friedman2017/r.csv"),
    ],
)
def test_published_files_read_as_numpy_reads_them(shared_data, matrix, growth):
    system = read_system(shared_data / matrix, growth=shared_data / growth).system
    for found, name in ((system.matrix, matrix), (system.growth, growth)):
        expected = np.loadtxt(shared_data / name, delimiter=",", skiprows=1)
        assert np.allclose(np.array(found, float), expected, rtol=1e-15, atol=0)


PIECES = ["1", "2", "-0.5", "1,5", "1/0", "a", "b", "r", "growth", "", "NA", "#", '"', "\xe9", "0"]
SEPARATORS = [",", ";", "\t", " ", "|", "\n", "\n"]
JSON = st.recursive(
    st.sampled_from([0, 1.5, "a", "1/2", None, True]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["A", "r", "species", "index", "columns"]), inner)
    ),
    max_leaves=12,
)
TABLES = st.builds(
    lambda rows, separator: "\n".join(map(separator.join, rows)),
    st.lists(st.lists(st.sampled_from(PIECES), max_size=4), max_size=4),
    st.sampled_from(SEPARATORS),
)


@settings(max_examples=400)
@given(
    content=(TABLES | JSON.map(json.dumps)).map(str.encode) | st.binary(max_size=30),
    name=st.sampled_from(["fuzz.csv", "fuzz.csv", "fuzz.json"]),
)
def test_only_our_own_error_comes_out(tmp_path_factory, content, name):
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(content)
    for matrix, growth in ((path, None), ("1,2; 3,4", path), (content.decode("latin-1"), None)):
        try:
            reading = read_system(matrix, growth=growth, symbols=True)
        except InputError:
            continue
        assert {len(row) for row in reading.matrix} == {len(reading.species)}
