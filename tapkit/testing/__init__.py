"""For plugin authors: small problems with known answers, and a contract for each role.

Each `check_` function takes a registered name, a class or an instance. It returns nothing if the
component keeps its contract, and raises `ContractError` with the reason if not.
"""

from tapkit.testing.cases import Case, known_cases
from tapkit.testing.contract import ContractError
from tapkit.testing.criteria import check_stopping_criterion
from tapkit.testing.delay_functions import check_delay_function
from tapkit.testing.directions import check_direction
from tapkit.testing.engines import check_shortest_path
from tapkit.testing.line_searches import check_line_search
from tapkit.testing.table_formats import check_table_format

__all__ = [
    "Case",
    "ContractError",
    "check_delay_function",
    "check_direction",
    "check_line_search",
    "check_shortest_path",
    "check_stopping_criterion",
    "check_table_format",
    "known_cases",
]
