"""A table of turn penalties and bans."""

from tapkit.model.turns import BANNED, Turns
from tapkit.readers.reading import Reading
from tapkit.readers.roles import TURNS
from tapkit.readers.sources import as_reference, open_sheet

_OR_BANNED = f", or the word {BANNED}"


def read_named_turns(reading: Reading) -> Turns | None:
    if (named := reading.options.turns) is None or (isinstance(named, str) and not named):
        return None
    table = reading.table(open_sheet(as_reference(named, "table of turns"), "turn", reading), TURNS)
    cells = table.texts("penalty")
    if any(cell.lower() == BANNED for cell in cells):
        table.numbers_among_words(
            "penalty", ["inf" if x.lower() == BANNED else x for x in cells], _OR_BANNED
        )
    return Turns(
        table.ids("from_link"),
        table.ids("to_link"),
        table.numbers("penalty", hint=_OR_BANNED),
        node_id=table.ids("node_id") if "node_id" in table else (),
        source=table.source,
    )
