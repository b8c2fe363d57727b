"""What reports say about sensitivities."""

from collections.abc import Iterator, Sequence

from tapkit.reports.content.measures import time_measure
from tapkit.reports.content.result import link_labels
from tapkit.reports.content.text import TextTable, number_labels
from tapkit.results.result import Result
from tapkit.results.summary import LinkWorth

_MORE = 100  # of capacity, which makes a figure that people can picture
HINT = (
    "These are slopes at the present flows, with drivers re-routing. They hold for small changes. "
    "To judge a real scheme, use tapkit diff."
)


def tables(result: Result) -> Iterator[TextTable]:
    if ranks := result.record.sensitivity:
        yield _ranked("Where capacity is worth most", ranks.worth_most, result)
        yield _ranked("Where more capacity does harm", ranks.harmful, result)


def _ranked(title: str, ranked: Sequence[LinkWorth], result: Result) -> TextTable:
    time, rows = time_measure(result.record.units), [each.row for each in ranked]
    cells = zip(
        link_labels(result, rows),
        number_labels(result.flows[rows].tolist()),
        number_labels(result.link_attributes["capacity"][rows].tolist()),
        number_labels([time.shown(_MORE * each.per_capacity) for each in ranked], signed=True),
        strict=True,
    )
    unit = f" in {time.unit}" * bool(time.unit)
    caption = f"The change in total time{unit} for each {_MORE} of capacity that is added."
    caption += " Flows and time count car equivalents." * result.record.in_car_equivalents
    return TextTable(title, ("Link", "Flow", "Capacity", "Change"), list(cells), caption=caption)
