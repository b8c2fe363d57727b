"""Where rows came from, and how faulty rows are reported."""

from collections.abc import Callable

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray, IntArray
from tapkit.errors import InputError

_EXAMPLES = 3


@attrs.frozen
class InputFile:
    path: str
    sha256: str


@attrs.frozen(eq=False)
class Source:
    """The file that a table was read from, and the line of each of its rows."""

    file: InputFile
    lines: IntArray

    def take(self, rows: AnyArray) -> "Source":
        return Source(self.file, self.lines[rows])


def located(source: Source | None, row: int, what: str) -> str:
    return f"{source.file.path}, line {source.lines[row]}: {what}" if source else what


@attrs.define
class Faults:
    """Collects every kind of fault in a table, so that one error reports them all."""

    describe: Callable[[int], str]
    _reports: list[str] = attrs.field(init=False, factory=list)

    def add(self, faulty: BoolArray, fault: Callable[[int], str], remedy: str) -> None:
        rows = np.flatnonzero(faulty)
        if not rows.size:
            return
        self._reports += [f"{self.describe(row)} {fault(row)}." for row in rows[:_EXAMPLES]]
        if rows.size > _EXAMPLES:
            self._reports.append(f"... and {rows.size - _EXAMPLES:,} more like these.")
        self._reports.append(f"  {remedy}")

    def require_amounts(
        self, name: str, values: FloatArray, where: BoolArray | None = None
    ) -> None:
        """Values must be finite and not negative."""
        remedy = f"Give {name} as a finite number, 0 or more."
        among = np.True_ if where is None else where
        self.add(among & np.isnan(values), lambda _: f"has a blank or NaN for {name}", remedy)
        out_of_range = (values < 0) | (values == np.inf)
        self.add(among & out_of_range, lambda row: f"has {name} {values[row]:g}", remedy)

    def raise_any(self) -> None:
        if self._reports:
            raise InputError("\n".join(self._reports))


def amount(_instance: object, field: "attrs.Attribute[float]", value: float) -> None:
    """An attrs validator for a single finite number that is not negative."""
    require_amount(field.name, value)


def require_amount(name: str, value: object) -> None:
    if not isinstance(value, int | float | np.number) or not 0 <= value < np.inf:
        name = name.replace("_", " ")
        raise InputError(f"The {name} is {value!r}. Give a finite number, 0 or more.")
