import attrs

import tapkit


@attrs.define
class HeavyBall:
    """Frank-Wolfe, with a target that keeps some of the last one."""

    weight: float = tapkit.option(0.7, "The last target's share.", low=0, high=0.99)
    last: tapkit.Point | None = attrs.field(init=False, default=None)

    def advance(self, state, search):
        x, y = state.point, state.all_or_nothing
        target = tapkit.blend((1 - self.weight, y), (self.weight, self.last or y))
        self.last = target if state.slope(target - x) < 0.1 * state.slope(y - x) else y
        return search(x, self.last)


@tapkit.hookimpl
def tapkit_directions():
    return {"heavy-ball": HeavyBall}
