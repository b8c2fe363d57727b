"""Classes, from TAPLite's mode_type.csv."""

from pathlib import Path

from tapkit.readers.draft import ClassDraft
from tapkit.readers.gmns.settings import optional_table
from tapkit.readers.reading import Reading
from tapkit.readers.sources import split_layer
from tapkit.tables.layout import Layout

_MODES = Layout(
    "mode type",
    {"mode_type": ("agent_type",), "demand_file": ()},
    {"vot": (), "pce": (), "operating_cost": ()},
)


def mode_types(network: Path | None, reading: Reading) -> list[ClassDraft]:
    if not (network and (table := optional_table(network, "mode_type", _MODES, reading))):
        return []
    if "" in (files := table.words("demand_file")):
        raise table.error(
            files.index(""), "demand_file", "Name the class's trips, or remove the row."
        )
    names, folder = table.words("mode_type"), split_layer(network)[0].parent
    values, pces = table.numbers("vot", 0.0), table.numbers("pce", 1.0)
    money_per_mile = table.numbers("operating_cost", 0.0)
    if (unpriced := (money_per_mile != 0) & (values == 0)).any():
        raise table.error(
            unpriced.argmax(), "operating_cost", "Give the class a vot to go with it."
        )
    return [
        ClassDraft(
            names[row],
            folder / files[row],
            {"value_of_time": values[row] or None, "pce": pces[row]},
            f"{table.name}, {table.line(row)}",
            60 * money_per_mile[row] / (values[row] or 1),
        )
        for row in range(len(table))
    ]
