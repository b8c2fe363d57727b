"""One long list that holds several classes or periods."""

import pytest

import tapkit

CLASSES = "".join(f'[[class]]\nname = "{x}"\ndemand = "od.csv"\n' for x in ("car", "hgv"))


def read(folder, demand, scenario=CLASSES, **options):
    (folder / "links.csv").write_text("from,to,time,capacity\n1,2,10,100\n")
    (folder / "od.csv").write_text(demand)
    (folder / "s.toml").write_text(f'network = "links.csv"\n{scenario}')
    return tapkit.read_problem(folder / "s.toml", **options)


@pytest.mark.parametrize(
    "demand",
    [
        "o,d,car,hgv,total\n1,2,90,10,100\n",
        "o,d,trips_car,HGV trips\n1,2,90,10\n",
        "o,d,class,trips\n1,2,Car,90\n1,2,HGV,10\n",
    ],
)
def test_each_class_takes_its_own_trips(tmp_path, demand):
    assert [each.demand.total for each in read(tmp_path, demand).classes] == [90, 10]


def test_a_period_takes_its_rows_and_says_what_it_leaves(tmp_path):
    demand = "o,d,period,trips\n1,2,AM,90\n1,2,PM,10\n1,2,,5\n"
    problem = read(tmp_path, demand, "", period="pm")
    assert problem.demand.total == 10
    assert "period is pm. The other 95 trips are left out" in " ".join(problem.notes)


def test_rows_of_no_class_in_the_scenario_are_not_lost_silently(tmp_path):
    problem = read(tmp_path, "o,d,mode,trips\n1,2,car,90\n1,2,hgv,10\n1,2,van,7\n")
    assert "7 trips are left out" in " ".join(problem.notes)


def test_a_class_without_rows_does_not_get_the_others(tmp_path):
    with pytest.raises(tapkit.InputError, match="no row whose class is hgv"):
        read(tmp_path, "o,d,class,trips\n1,2,car,90\n1,2,lorry,10\n")


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ("o,d,car,total\n1,2,90,100\n", "no column for the class hgv"),
        ("o,d,car,lorry\n1,2,90,10\n", "no column for the class hgv"),
        ("o,d,class,trips\n1,2,car,90\n", "no row whose class is hgv"),
        ("o,d,mode,trips\n1,2,cars,90\n1,2,hgvs,10\n", "It has: cars, hgvs"),
    ],
)
def test_no_class_takes_the_trips_of_another(tmp_path, demand, message):
    with pytest.raises(tapkit.InputError, match=message):
        read(tmp_path, demand)


@pytest.mark.parametrize(
    "demand",
    [
        "o,d,class,mode,trips\n1,2,work,car,90\n1,2,other,hgv,10\n",
        "o,d,mode,car,hgv\n1,2,car,80,5\n1,2,taxi,10,5\n",
        "o,d,trips_car,trips_hgv,trips_car_pm,trips_hgv_pm\n1,2,900,100,90,10\n",
        "o,d,am_car,am_hgv,pm_car,pm_hgv\n1,2,900,100,90,10\n",
    ],
)
def test_the_column_that_names_the_classes_decides(tmp_path, demand):
    problem = read(tmp_path, demand, period="pm")
    assert [each.demand.total for each in problem.classes] == [90, 10]


def test_classes_that_get_the_same_trips_are_told_so(tmp_path):
    problem = read(tmp_path, "o,d,kind,trips\n1,2,a,90\n2,2,b,10\n")
    assert "car and hgv each get all of its trips" in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("demand", "columns", "trips"),
    [
        ("o,d,trips,HGV (%)\n1,2,90,12\n", {}, 90),
        ("o,d,car,hgv\n1,2,90,10\n", {}, 10),
        ("o,d,mode,trips\n1,2,hgv,90\n1,2,van,10\n", {}, 100),
        ("o,d,mode,trips\n1,2,hgv,90\n1,2,van,10\n", {"class": "mode"}, 90),
        ("o,d,trips,period (start),period (end)\n1,2,90,7,8\n", {}, 90),
    ],
)
def test_a_class_with_a_list_of_its_own_takes_all_of_it(tmp_path, demand, columns, trips):
    scenario = '[[class]]\nname = "hgv"\ndemand = "od.csv"\n'
    assert read(tmp_path, demand, scenario, columns=columns).classes[0].demand.total == trips


def test_a_period_that_no_row_names(tmp_path):
    problem = read(tmp_path, "o,d,period,trips\n1,2,AM,90\n1,2,IP,10\n", "", period="pm")
    assert "no row whose period is pm, so all are read. It has: AM, IP" in " ".join(problem.notes)


def test_a_fault_in_a_shared_list_is_told_once(tmp_path):
    with pytest.raises(tapkit.InputError) as caught:
        read(tmp_path, "o,d,class,trips\n1,2,car,many\n1,2,hgv,10\n")
    assert str(caught.value).count("'many'") == 1


def test_the_chosen_column_of_classes_decides(tmp_path):
    demand = "o,d,kind,mode,trips\n1,2,van,car,90\n1,2,van,hgv,10\n"
    with pytest.raises(tapkit.InputError, match="no row whose kind is car"):
        read(tmp_path, demand, columns={"class": "kind"})


def test_a_class_without_the_periods_column_is_named(tmp_path):
    problem = read(tmp_path, "o,d,car,hgv,car_pm\n1,2,900,100,90\n", period="pm")
    assert "hgv has no column for pm" in " ".join(problem.notes)


def test_a_plain_list_for_two_classes_is_noted(tmp_path):
    assert "each get all" in " ".join(read(tmp_path, "o,d,trips\n1,2,90\n").notes)


def test_a_list_is_shared_however_its_path_is_spelt(tmp_path):
    scenario = CLASSES.replace("od.csv", f"../{tmp_path.name}/od.csv", 1)
    problem = read(tmp_path, "o,d,class,trips\n1,2,car,90\n1,2,hgv,10\n", scenario)
    assert [each.demand.total for each in problem.classes] == [90, 10]


@pytest.mark.parametrize("extra", ["hgv (km)", "HGV (%)", "hgv"])
def test_rows_that_name_all_classes_beat_a_column_with_one_name(tmp_path, extra):
    problem = read(tmp_path, f"o,d,class,trips,{extra}\n1,2,car,90,3\n1,2,hgv,10,4\n")
    assert [each.demand.total for each in problem.classes] == [90, 10]


@pytest.mark.parametrize("extra", ["car (km),hgv (km)", "car %,hgv %", "car [min],hgv [min]"])
def test_a_share_or_a_distance_is_not_trips(tmp_path, extra):
    problem = read(tmp_path, f"o,d,trips,{extra}\n1,2,90,3,4\n")
    assert [each.demand.total for each in problem.classes] == [90, 90]


def test_a_periods_share_is_not_its_trips(tmp_path):
    assert read(tmp_path, "o,d,trips,PM (%)\n1,2,90,12\n", "", period="pm").demand.total == 90


def test_trips_may_have_a_unit(tmp_path):
    problem = read(tmp_path, "o,d,car (veh/h),hgv (veh/h),total\n1,2,90,10,100\n")
    assert [each.demand.total for each in problem.classes] == [90, 10]


def test_a_list_with_nothing_for_the_period_says_what_is_read(tmp_path):
    problem = read(tmp_path, "o,d,am,pm,total\n1,2,90,10,100\n", "", period="ip")
    assert "no column and no row for ip, so total is read" in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("titles", "scenario"),
    [("am,pm,ip,op", ""), ("am_car,am_hgv,pm_car,pm_hgv", CLASSES)],
)
def test_other_periods_columns_raise_no_alarm(tmp_path, titles, scenario):
    problem = read(tmp_path, f"o,d,{titles}\n1,2,1,2,3,4\n", scenario, period="pm")
    assert "would change the flows" not in " ".join(problem.notes)


def test_a_class_that_the_period_leaves_empty_is_named(tmp_path):
    problem = read(tmp_path, "o,d,class,period,trips\n1,2,car,pm,90\n1,2,hgv,am,10\n", period="pm")
    assert "hgv has no row in the period pm" in " ".join(problem.notes)


@pytest.mark.parametrize(("title", "flag"), [("period", "--period"), ("class", "--column class=")])
def test_an_unused_column_of_classes_or_periods_names_its_flag(tmp_path, title, flag):
    problem = read(tmp_path, f"o,d,{title},trips\n1,2,a,90\n1,2,b,10\n", "")
    assert flag in " ".join(problem.notes)


def totals(problem):
    return [each.demand.total for each in problem.classes]


@pytest.mark.parametrize(
    ("titles", "period", "note"),
    [
        ("trips,x", "ip", "no column and no row for ip, so trips is read"),
        ("total,pm_peak", "pm", "If pm_peak has the period's trips, give --column trips=pm_peak"),
    ],
)
def test_a_period_inside_another_title_is_not_taken_as_found(tmp_path, titles, period, note):
    assert note in " ".join(read(tmp_path, f"o,d,{titles}\n1,2,9,1\n", "", period=period).notes)


@pytest.mark.parametrize("unit", ["share", "EUR", "percent", "factor"])
def test_any_other_unit_yields_to_a_usual_column(tmp_path, unit):
    demand = f"o,d,trips,car ({unit}),hgv ({unit}),pm ({unit})\n1,2,90,3,4,5\n"
    assert totals(read(tmp_path, demand, period="pm")) == [90, 90]


@pytest.mark.parametrize("unit", ["000s", "pcu", "share"])
def test_a_unit_that_is_not_applied_is_named(tmp_path, unit):
    problem = read(tmp_path, f"o,d,car,hgv ({unit})\n1,2,90,10\n")
    assert totals(problem) == [90, 10]
    assert f"hgv ({unit}) is read as vehicles" in problem.notes[0]


def test_a_share_may_stand_beside_its_trips(tmp_path):
    problem = read(tmp_path, "o,d,car %,car,hgv %,hgv\n1,2,0.9,90,0.1,10\n")
    assert totals(problem) == [90, 10]
    assert "--column" not in " ".join(problem.notes)


def test_titles_that_differ_in_brackets_alone_are_both_named(tmp_path):
    demand = "o,d,Trips (AM),Trips (PM)\n1,2,90,10\n"
    with pytest.raises(tapkit.InputError, match=r"\(AM\) and Trips \(PM\) .* --column"):
        read(tmp_path, demand, "")
    assert read(tmp_path, demand, "", columns={"trips": "Trips (PM)"}).demand.total == 10


def test_a_chosen_column_of_classes_beats_columns_with_their_names(tmp_path):
    with pytest.raises(tapkit.InputError, match="no row whose kind is hgv"):
        read(tmp_path, "o,d,kind,trips,car,hgv\n1,2,car,90,3,4\n", columns={"class": "kind"})


def test_the_column_that_names_all_classes_beats_one_that_names_some(tmp_path):
    demand = "o,d,class,mode,trips\n1,2,car,car,90\n1,2,car,hgv,10\n"
    assert totals(read(tmp_path, demand)) == [90, 10]


@pytest.mark.parametrize(("title", "trips"), [("trips", [97, 15]), ("trips_pm", [900, 100])])
def test_columns_for_the_period_beat_rows_unless_those_have_one_too(tmp_path, title, trips):
    demand = f"o,d,class,{title},car_pm,hgv_pm\n1,2,car,900,90,5\n1,2,hgv,100,7,10\n"
    assert totals(read(tmp_path, demand, period="pm")) == trips


def test_columns_for_periods_suggest_the_flag(tmp_path):
    titles, hint = "o,d,car_am,hgv_am,car_pm,hgv_pm", "give --period am or pm"
    with pytest.raises(tapkit.InputError, match=hint):
        read(tmp_path, f"{titles}\n1,2,1,2,3,4\n")
    assert hint in " ".join(read(tmp_path, f"{titles},total\n1,2,1,2,3,4,10\n").notes)


def test_periods_under_an_unusual_title_are_advised_with_it(tmp_path):
    demand = "o,d,peak_period,trips\n1,2,am,90\n1,2,pm,10\n"
    notes = read(tmp_path, demand, "", period="pm").notes
    assert "give --column period=peak_period." in " ".join(notes)
    chosen = {"period": "peak_period"}
    assert read(tmp_path, demand, "", period="pm", columns=chosen).demand.total == 10


def test_a_shared_list_is_named_once_where_a_chosen_title_is_missing(tmp_path):
    with pytest.raises(tapkit.InputError, match="no column 'kind'") as caught:
        read(tmp_path, "o,d,trips\n1,2,90\n", columns={"class": "kind"})
    assert str(caught.value).count("od.csv") == 1


def test_a_title_that_is_chosen_loosely_does_not_land_on_a_share(tmp_path):
    problem = read(tmp_path, "o,d,car %,car\n1,2,0.1,9\n", "", columns={"trips": "Car"})
    assert problem.demand.total == 9


@pytest.mark.parametrize(("title", "note"), [("factor (%)", "would change"), ("PM (%)", "ignored")])
def test_an_unread_share_is_named(tmp_path, title, note):
    notes = read(tmp_path, f"o,d,trips,{title}\n1,2,90,50\n", "").notes
    assert any(title in each and note in each for each in notes)


SCALES = "millions", "k", "x100", "10^3", "%", "'000", "in 000s", "veh x1000", "1.000", "000/yr"


@pytest.mark.parametrize("unit", [*SCALES, "0700-1000", "2000", "10 am"])
def test_a_scale_in_a_usual_title_is_named(tmp_path, unit):
    notes = read(tmp_path, f"o,d,trips ({unit})\n1,2,90\n", "").notes
    assert ("read as vehicles" in " ".join(notes)) == (unit in SCALES)


@pytest.mark.parametrize(
    "when", ["AM", "2030", "16:00-18:00", "2030/31", "08:00", "07.00-09.00", "0700 to 1000", "8"]
)
def test_a_time_in_brackets_leaves_a_column_its_trips(tmp_path, when):
    demand = f"o,d,car ({when}),hgv ({when}),total\n1,2,90,10,100\n"
    assert totals(read(tmp_path, demand)) == [90, 10]


def test_a_class_that_takes_the_periods_column_and_not_its_own_is_told(tmp_path):
    scenario = '[[class]]\nname = "van"\ndemand = "od.csv"\n'
    problem = read(tmp_path, "o,d,van,pm,total\n1,2,5,7,9\n", scenario, period="pm")
    assert "pm is read, and not van" in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("titles", "note"),
    [("trips,x", "no column and no row for 2"), ("total,period_2", "--column trips=period_2")],
)
def test_a_numbered_period_that_is_not_found_is_noted(tmp_path, titles, note):
    assert note in " ".join(read(tmp_path, f"o,d,{titles}\n1,2,9,1\n", "", period="2").notes)


@pytest.mark.parametrize(("name", "is_noted"), [("od_pm.csv", False), ("od_am_pm.csv", True)])
def test_a_file_that_is_named_for_the_period_alone_needs_no_note(tmp_path, name, is_noted):
    (tmp_path / name).write_text("o,d,trips\n1,2,9\n")
    notes = read(tmp_path, "", f'demand = "{name}"', period="pm").notes
    assert ("no row for pm" in " ".join(notes)) == is_noted


def test_a_shared_list_without_trips_is_told_the_classes_titles(tmp_path):
    with pytest.raises(tapkit.InputError, match="title their columns car and hgv"):
        read(tmp_path, "o,d,car_pcu,hgv_pcu\n1,2,200,20\n")


def test_chosen_rows_take_each_classes_own_column(tmp_path):
    demand = "o,d,class,trips,car_pm,hgv_pm\n1,2,car,900,90,0\n1,2,hgv,100,0,10\n"
    assert totals(read(tmp_path, demand, period="pm", columns={"class": "class"})) == [90, 10]


@pytest.mark.parametrize(
    ("titles", "period"),
    [("car (2040),hgv (2040),car,hgv", None), ("car (AM),hgv (AM),car (PM),hgv (PM)", "pm")],
)
def test_of_titles_that_differ_in_brackets_the_periods_or_the_bare_wins(tmp_path, titles, period):
    assert totals(read(tmp_path, f"o,d,{titles}\n1,2,1,2,90,10\n", period=period)) == [90, 10]


def test_a_chosen_title_needs_no_brackets(tmp_path):
    demand, chosen = (
        "Home (zone),d,total,HBW (people)\n1,2,90,7\n",
        {"origin": "Home", "trips": "HBW"},
    )
    assert read(tmp_path, demand, "", columns=chosen).demand.total == 7


@pytest.mark.parametrize("eight", ["8.0", "08"])
def test_a_numbered_period_is_found_however_it_is_written(tmp_path, eight):
    rows = f"1,2,car,7,1\n1,2,car,{eight},90\n1,2,hgv,{eight},10\n"
    assert totals(read(tmp_path, f"o,d,class,period,trips\n{rows}", period="8")) == [90, 10]


@pytest.mark.parametrize(
    "demand",
    [",1,2\n1,0,90\n2,0,0\n", "<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 90;\n"],
)
def test_one_matrix_for_two_classes_is_noted(tmp_path, demand):
    problem = read(tmp_path, demand)
    assert [each.demand.total for each in problem.classes] == [90, 90]
    assert sum("car and hgv each get all" in note for note in problem.notes) == 1


def test_one_omx_matrix_for_two_classes_is_noted(tmp_path):
    tapkit.write_demand(tapkit.Demand.from_pairs([1], [2], [90]), tmp_path / "od.omx")
    problem = read(tmp_path, "", CLASSES.replace("od.csv", "od.omx"))
    assert "car and hgv each get all" in " ".join(problem.notes)


def test_a_class_whose_chosen_column_is_in_car_units(tmp_path):
    scenario = '[[class]]\nname = "hgv"\ndemand = "od.csv"\npce = 2\n'
    problem = read(tmp_path, "o,d,hgv_pcu\n1,2,90\n", scenario, columns={"trips": "hgv_pcu"})
    assert "hgv_pcu is read as vehicles" in " ".join(problem.notes)
