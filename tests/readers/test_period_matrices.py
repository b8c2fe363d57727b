"""Which OMX file, and which matrix in it, a period picks."""

import h5py
import pytest

import tapkit
from tests.readers.test_columns import read
from tests.readers.test_periods import TABLES, write_book


def write_omx(path, **trips):
    with h5py.File(path, "w") as file:
        for name, each in trips.items():
            file[f"data/{name}"] = [[0, each], [0, 0]]
    return path


def evening(tmp_path, names):
    """The last matrix holds 7 trips, and each other one 1."""
    *others, last = names.split()
    path = write_omx(tmp_path / "t.omx", **dict.fromkeys(others, 1), **{last: 7})
    return read(demand=path, options={"period": "PM"})


@pytest.mark.parametrize(
    "names", ["AM PM", "time trips_pm", "car_am car_pm", "hgv HGV_PM", "daily PM_peak_2040", "time"]
)
def test_the_periods_matrix_is_read(tmp_path, names):
    assert evening(tmp_path, names).demand.total == 7


@pytest.mark.parametrize(
    "names", ["trips time_pm", "Total HGV_PM", "demand PM_factor", "car_pm hgv_pm", "car hgv"]
)
def test_a_matrix_of_something_else_is_not_read_for_its_period_alone(tmp_path, names):
    with pytest.raises(tapkit.InputError, match="holds several matrices") as raised:
        evening(tmp_path, names)
    assert all(name in str(raised.value) for name in names.split())


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "links.csv").write_text(TABLES["network"])
    return tmp_path


def test_the_periods_file_wins_in_any_format(folder):
    (folder / "demand.csv").write_text(TABLES["demand"])
    write_omx(folder / "demand_am.omx", trips=1)
    write_omx(folder / "demand_pm.omx", trips=7)
    assert tapkit.read_problem(folder, period="PM").demand.total == 7


def test_a_file_with_a_looser_name_is_not_passed_over_in_silence(folder):
    (folder / "demand.csv").write_text(TABLES["demand"])
    write_omx(folder / "pm_demand.omx", trips=7)
    notes = tapkit.read_problem(folder, period="PM").notes
    assert "pm_demand.omx is named for PM, but" in " ".join(notes)


def test_a_refusal_gives_the_periods_table_as_its_example(folder):
    for period in ("AM", "PM"):
        write_omx(folder / f"base_{period}.omx", trips=1)
    with pytest.raises(tapkit.InputError, match=r"such as .*base_PM\.omx"):
        tapkit.read_problem(folder, period="PM")
    book = write_book(folder / "t.xlsx", **{"AM Peak": "demand", "PM Peak": "demand"})
    with pytest.raises(tapkit.InputError, match=r"as in .*xlsx:PM Peak"):
        read(demand=book, options={"period": "PM"})


def test_a_refusal_gives_no_skim_as_its_example(tmp_path):
    with pytest.raises(tapkit.InputError, match=r"as in .*omx:trips\.$"):
        evening(tmp_path, "time_pm trips")
