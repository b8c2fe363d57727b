"""A figure whose title gives no unit, where another title does."""

import pytest

from tests.readers.test_brackets import link


@pytest.mark.parametrize(
    ("usual", "own", "options", "is_doubted"),
    [
        ("speed (mph)", "speed (PM)", {}, True),
        ("speed_mph", "mine", {"columns": {"speed": "mine"}}, True),
        ("time (s)", "time_pm", {}, True),
        ("capacity per lane", "capacity_pm", {}, True),
        ("speed (km/h)", "speed (PM)", {}, False),
        ("speed (mph)", "speed (PM, km/h)", {}, False),
        ("speed (mph)", "speed (PM)", {"speed_unit": "kmh"}, False),
        ("time (min)", "time_pm", {}, False),
        ("capacity per lane", "capacity_pm", {"capacity_per": "link"}, False),
    ],
)
def test_a_column_without_a_unit_replaces_one_with_another(usual, own, options, is_doubted):
    cells = {"length (km)": 1, "lanes": 2, usual: 30, own: 20}
    without = ["capacity" if "capacity" in usual else "free_flow_time"]
    notes = " ".join(link(cells, without, period="pm", **options).notes)
    assert (f"{own} names no unit, and does not take that of {usual}" in notes) == is_doubted
