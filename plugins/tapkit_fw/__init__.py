"""Frank and Wolfe (1956), as LeBlanc, Morlok and Pierskalla (1975) applied it to traffic."""

import attrs

from tapkit import Direction, Point, Search, State, hookimpl


@attrs.define
class FrankWolfe:
    """Frank-Wolfe: move toward the all-or-nothing load."""

    def advance(self, state: State, search: Search) -> Point:
        return search(state.point, state.all_or_nothing)


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"fw": FrankWolfe}
