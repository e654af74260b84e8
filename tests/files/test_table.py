import openpyxl
import pytest

from seismorisk import InputError
from seismorisk._files._table import parse_table, read_table

PERSIAN_DIGITS = {ord(str(digit)): 0x06F0 + digit for digit in range(10)}


def numbers(columns, name="im_g"):
    for row in columns.rows:
        columns.table.require_headings(row, len(columns.header.cells))
    return [columns.table.number(row, columns.index(name), name) for row in columns.rows]


def column(text):
    return numbers(parse_table(text.encode(), "t.csv").find_header("im_g"))


@pytest.mark.parametrize(
    "text",
    [
        "im_g,n\n0.5,10\n1.25,20\n",
        "n, IM (g)\n10, .5\n20, 1.25",
        "Results, 2024\n\nim_g;n\n0,5;10\n;\n1,25;20\n",
        "sep=;\nim_g;n\n0,5;10\n1,25;20\n",
        '"im_g","n"\n"0,5","10"\n"1,25","20"\n',
        '"im\n(g)",n\n0.5,10\n1.25,20\n',
        'A 6" pipe\nim_g\tn\n5.0D-01\t10\n1.25d0\t20\n',
        "im_g   n\n  0,5  10\n# a note\n 1,25  20\n",
        "im_g\n0,5\n1,25\n",
        "Title\n,,im_g,n,\n,,0.5,10,\n,,1.25,20,\n",
        "site,im_g\nLos Angeles,0.5\nsite,im_g\nSan Jose,1.25\n",
        "im_g,n\n0/5,10\n1\u066b25,20\n".translate(PERSIAN_DIGITS),
    ],
)
def test_one_table_as_people_save_it(text):
    assert column(text) == [0.5, 1.25]


def test_commas_between_whole_numbers_follow_the_heading():
    assert column("im_g,n\n1,25\n2,50\n") == [1, 2]
    assert column("im_g\n1,25\n2,50\n") == [1.25, 2.5]
    with pytest.raises(InputError, match=r"line 1.*decimal comma or two numbers"):
        parse_table(b"1,25\n2,50\n", "t.csv")


def test_thousands_marks_are_read_only_where_they_are_certain():
    assert column('im_g,n\n"1,234.5",1\n0.5,2\n') == [1234.5, 0.5]
    assert column("im_g;n\n1.234,5;1\n0,5;2\n") == [1234.5, 0.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("im_g,n\n0.5,1\n\nnan,2\n", "line 4, column im_g: 'nan' is not a finite"),
        ("im_g,n\n0.5,1\n#N/A,2\n", "line 3.*'#N/A'"),
        ("im_g,n\n0.5,1\n1e999,2\n", "line 3.*not a finite"),
        ("im_g,n\n,1\n,2\n", "line 2.*missing"),
        ("im_g,n\n0,5,1\n1,5,2\n", "3 cells under 2 headings"),
        ('im_g,n\n0.5,1\n"1,234",2\n', "ambiguous"),
        ("im_g;n\n0,5;1\n1.234;2\n", "ambiguous"),
        ("im_g,im_g\n1,2\n", "2 columns are headed"),
        ("\n \n", "empty"),
    ],
)
def test_faults_name_the_place(text, message):
    with pytest.raises(InputError, match=rf"t\.csv.*{message}"):
        column(text)


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("data")
    for row in (["Title"], [], [None, "im_g", "flag"], [None, 0.5, True], [None, "1.25"]):
        sheet.append(row)
    book.save(path := tmp_path / "named.csv")
    columns = read_table(path).find_header("im_g")
    assert numbers(columns) == [0.5, 1.25]
    assert columns.texts("flag") == ["True", ""]
    assert [row.line for row in columns.rows] == [4, 5]

    book.create_sheet("more").append([1, 2])
    book.save(path)
    with pytest.raises(InputError, match=r"2 sheets \(data, more\)"):
        read_table(path)
    with pytest.raises(InputError, match=r"not a readable \.xlsx"):
        parse_table(path.read_bytes()[:900], "t.xlsx")
