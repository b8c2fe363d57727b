"""`tapkit.counts`."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import attrs

from tapkit.components.registry import Registry
from tapkit.errors import InputError, require_known
from tapkit.model.counts import Counts
from tapkit.options import listed
from tapkit.readers.counts import read_counts
from tapkit.readers.options import options_from
from tapkit.readers.reading import Reading
from tapkit.results.count_fit import CountFit
from tapkit.results.counting import with_counts
from tapkit.results.records import to_data
from tapkit.results.result import Result
from tapkit.storage.result import read_result

OPTIONS = (
    *("count_hours", "count_scale", "zero_counts", "period", "period_hours"),
    *("column", "table", "rows", "encoding", "decimal"),
)


def counts(
    result: Result | str | PathLike[str],
    counts: Any,
    *,
    by: str | Iterable[str] = (),
    registry: Registry | None = None,
    **options: Any,
) -> CountFit:
    """Compare a result, or its folder, with a table of counts: a file or a data frame.

    The table has `count`, and `link_id`, both node ids or a `station`. `by` names columns of the
    links. The options are those of `read_problem` for counts and tables, such as `count_hours`
    and `columns`. The period defaults to the result's.
    """
    require_known(options, {*OPTIONS, "columns"}, "option")
    if not isinstance(result, Result | str | PathLike):
        raise InputError(f"counts needs a Result or its folder, not a {type(result).__name__}.")
    result = result if isinstance(result, Result) else read_result(result)
    period, hours = result.record.problem.period, result.record.units.period_hours
    names = [each.name for each in result.record.classes]
    table, reading = counts_from(counts, options, period, hours, names, registry)
    fitted = with_counts(result, table, listed(by or ()), reading.notes)
    inputs = dict.fromkeys((*result.record.inputs, *reading.files.values()))
    summary = {key: x for key, x in fitted.summary.items() if key != "batch_key"}
    summary["inputs"] = list(map(to_data, inputs))
    summary["routine_notes"] = [*result.record.routine_notes, *reading.notes]
    return CountFit(attrs.evolve(fitted, summary=summary))


def counts_from(
    counts: Any,
    options: Mapping[str, Any],
    model_period: str | None,
    model_hours: float | None,
    classes: Iterable[str],
    registry: Registry | None,
) -> tuple[Counts, Reading]:
    fallback = {"count_hours": options.get("period_hours"), "period": model_period}
    reading = Reading(options_from(fallback, options), registry)
    if reading.options.period_hours not in (None, reading.options.count_hours):
        raise InputError(
            "Here --period-hours is another name for --count-hours, and the two differ. Give only "
            "--count-hours: the model's period is set when it is read."
        )
    reading.name_classes(classes)
    table = read_counts(counts, reading, model_hours, is_alone=True)
    reading.finish()
    reading.require_certain()
    return table, reading
