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


@pytest.mark.parametrize(
    ("names", "example"),
    [
        ("car_am car_pm hgv_am hgv_pm", "car_pm"),
        ("time_am time_pm trips_am trips_pm", "trips_pm"),
        ("hgv_pm trips trips_am trips_pm", "trips_pm"),
        ("car_am car_pm time trips_am", "car_pm"),
    ],
)
def test_a_refusal_gives_the_periods_trips_as_its_example(tmp_path, names, example):
    with pytest.raises(tapkit.InputError, match=rf"as in .*omx:{example}\.$"):
        evening(tmp_path, names)


def test_a_refusal_gives_no_table_of_another_kind_as_its_example(folder):
    book = write_book(folder / "m.xlsx", Base="network", Future="network", demand_pm="demand")
    with pytest.raises(tapkit.InputError, match=r"as in .*xlsx:Base"):
        tapkit.read_problem(book, period="PM")


def test_a_period_of_two_words_picks_its_matrix(tmp_path):
    path = write_omx(tmp_path / "t.omx", am_peak=1, pm_peak=7)
    assert read(demand=path, options={"period": "PM peak"}).demand.total == 7


def read_classes(folder, **demands):
    classes = (f'[[class]]\nname = "{name}"\ndemand = "{x}"\n' for name, x in demands.items())
    (folder / "s.toml").write_text(f'network = "links.csv"\nperiod = "PM"\n{"".join(classes)}')
    return tapkit.read_problem(folder / "s.toml")


def test_each_class_takes_the_periods_matrix_with_its_name(folder):
    write_omx(folder / "od.omx", car_am=1, car_pm=20, hgv_am=3, hgv_pm=400)
    problem = read_classes(folder, car="od.omx", hgv="od.omx")
    assert [each.demand.total for each in problem.classes] == [20, 400]
    assert "each get all" not in " ".join(problem.notes)


def test_a_class_does_not_pass_over_its_own_matrix_for_the_periods(folder):
    write_omx(folder / "od.omx", trips_am=1, trips_pm=2, hgv=5)
    with pytest.raises(tapkit.InputError, match=r"as in .*omx:hgv\.$"):
        read_classes(folder, car="od.omx:trips_pm", hgv="od.omx")


def test_part_of_the_name_of_a_class_picks_no_matrix(folder):
    write_omx(folder / "od.omx", trips=1, toll_pm=2)
    with pytest.raises(tapkit.InputError, match="holds several matrices"):
        read_classes(folder, no_toll="od.omx")


@pytest.mark.parametrize("path", ["od.omx", "inner/../od.omx"])
def test_classes_that_share_a_matrix_are_told_so_however_they_name_it(folder, path):
    (folder / "inner").mkdir()
    write_omx(folder / "od.omx", car_am=1, car_pm=2)
    notes = read_classes(folder, car="od.omx:car_pm", hgv=path).notes
    assert "car and hgv each get all of its trips" in " ".join(notes)
