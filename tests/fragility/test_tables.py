import math

import pytest

from seismorisk import AnalysisError, InputError, fit_capacities, fit_table


@pytest.fixture
def table(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_text(text, encoding=encoding)
        return path

    return write


@pytest.mark.parametrize(
    ("file", "median", "beta"),
    [
        ("baker2015_msa_example.csv", 1.0761, 0.4292),
        ("dahal2022_woodframe_msa.csv", 1.2194, 0.3101),
    ],
)
def test_published_stripes(shared_data, file, median, beta):
    # Data of Baker (2015) and Dahal et al. (2022); the fits were computed by other code.
    curve = fit_table(shared_data / "fragility" / file)["collapse"]
    assert (curve.median, curve.beta) == pytest.approx((median, beta), abs=5e-5)


def test_one_column_of_capacities(table):
    curve = fit_table(table("im_g\n0.5\n2\n"), name="CP")["CP"]
    assert (curve.median, curve.beta) == pytest.approx((1, math.log(2)))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("im_g,censored\n0.5,0\n1.25,0\n2,1\n", "utf-8"),
        ("Tower A\n\nRecord;Censored;IM (g)\na;FALSE;0,5\nb;no;1,25\n;;\nc;Yes;2\n", "utf-16"),
    ],
)
def test_censored_capacities_as_people_save_them(table, text, encoding):
    expected = fit_capacities([0.5, 1.25, 2], censored=[0, 0, 1], name="collapse")
    assert fit_table(table(text, encoding))["collapse"] == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n1,2\n2,3\n", "columns are 'x', 'y'.*--column"),
        ("im_g\n1.5\n-2\n", "line 3, column im_g"),
        ("im_g,censored\n1.5,0\n2.5,maybe\n", "line 3, column censored"),
        ("im_g,censored\n1.5,\n2.5,1\n", "line 2, column censored"),
        ("record,im_g\na,1.5\nb,2.5\nMean,2\n", "line 4.*summary"),
        ("im_g\n1.5\n#DIV/0!\n2.5\n", "line 3.*#DIV/0!"),
        ("im_g,uncensored\n1.5,0\n2.5,1\n", "'uncensored'"),
        ("im_g,n_records,n_colapses\n1.5,9,1\n2.5,9,5\n", "not plain capacities"),
        ("im_g,drift\n1.5,0.01\n2.5,0.02\n", "not plain capacities"),
        ("im_g,n_records,n_collapses\n1,9,1\n2,9,10\n", "line 3, column n_collapses"),
        ("im_g,n_records,n_collapses\n1,9,0.1\n2,9,0.5\n", "line 2, column n_collapses"),
    ],
)
def test_bad_tables_name_the_place(table, text, words):
    with pytest.raises(InputError, match=rf"table\.csv.*{words}"):
        fit_table(table(text))


def test_a_table_without_a_fit_says_why(table):
    with pytest.raises(AnalysisError, match=r"table\.csv.*separated"):
        fit_table(table("im_g,n_records,n_collapses\n1,9,0\n2,9,9\n"))
