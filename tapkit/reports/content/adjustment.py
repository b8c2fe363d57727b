"""What reports say about an adjusted demand."""

from collections.abc import Iterator

from tapkit.reports.content.text import (
    Headline,
    TextTable,
    number_label,
    number_labels,
    percent_label,
)
from tapkit.results.adjustment import AdjustmentSummary, Fits
from tapkit.results.totals import Units


def headlines(moved: AdjustmentSummary) -> list[Headline]:
    def rmse(label: str, fits: Fits) -> Headline:
        before, after = (number_label(x.rmse_percent, 1) for x in (fits.before, fits.after))
        return Headline(label, after, f"on {fits.after.counts:,} of the counts", f"was {before}")

    lengths, trial = moved.trip_lengths, moved.trial
    trips = percent_label(moved.trips_after - moved.trips_before, moved.trips_before)
    longer = percent_label(lengths.mean_after - lengths.mean_before, lengths.mean_before)
    return [
        rmse("%RMSE, all counts", moved.all_counts),
        *([rmse("%RMSE, held out", trial.held_out)] if trial else ()),
        Headline("Trips", trips, detail=f"from {number_label(moved.trips_before)}"),
        Headline("Zone totals", f"{moved.mean_zone_move:.1%}", "up or down, on average"),
        Headline(f"Mean trip {lengths.measure}", longer),
    ]


def outcome(moved: AdjustmentSummary) -> str:
    fitted = f"The adjusted demand is fitted to {moved.fitted_to}."
    if not moved.trial:
        return fitted
    return (
        f"{fitted} A close fit to counts proves little. The figure for the held-out counts is from "
        "a trial that did not see them, and tells how well roads without a count may fit."
    )


def tables(moved: AdjustmentSummary, units: Units) -> Iterator[TextTable]:
    yield _fits(moved)
    cells = moved.cells
    rows = [
        (f"Trips in cells that moved by over {x}", f"{y:.1%}")
        for x, y in cells.moved_by_over.items()
    ]
    rows += [
        ("The least factor", f"{cells.least_factor:.3g}"),
        ("The greatest", f"{cells.greatest_factor:.3g}"),
    ]
    yield TextTable("How far cells moved", ("Measure", "Value"), rows)
    zones = [(f"{x.way.capitalize()} zone {x.zone_id}", x.before, x.after) for x in moved.zones]
    yield _moves("Zone totals that moved most", "Trips", zones)
    lengths = moved.trip_lengths
    unit = getattr(units, lengths.measure) or ""
    bands = [
        (f"Up to {number_label(x.up_to)} {unit}".strip(), x.before, x.after) for x in lengths.bands
    ]
    yield _moves(f"Trips by {lengths.measure}", lengths.measure.capitalize(), bands)


def _fits(moved: AdjustmentSummary) -> TextTable:
    trial = moved.trial
    groups = {"Trial: fitted": trial.fitted, "Trial: held out": trial.held_out} if trial else {}
    rows = [
        (
            name,
            f"{fits.after.counts:,}",
            " to ".join(number_label(x.rmse_percent, 1) for x in (fits.before, fits.after)),
            " to ".join(f"{x.geh_under_5:.0%}" for x in (fits.before, fits.after)),
        )
        for name, fits in (groups | {"Adjusted demand: all": moved.all_counts}).items()
    ]
    return TextTable("The fit, before and after", ("Which", "Counts", "%RMSE", "GEH under 5"), rows)


def _moves(title: str, first: str, rows: list[tuple[str, float, float]]) -> TextTable:
    columns = number_labels([x for _, x, _ in rows]), number_labels([x for _, _, x in rows])
    shares = (percent_label(after - before, before) for _, before, after in rows)
    cells = zip((label for label, _, _ in rows), *columns, shares, strict=True)
    return TextTable(title, (first, "Before", "After", "Change"), list(cells))
