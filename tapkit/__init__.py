"""Static traffic assignment, with every method a plugin.

problem = tapkit.read_problem("my-model")  # or tapkit.example_city()
result = tapkit.solve(problem, direction="bfw", gap=1e-5)
tapkit.write_result(result, "result")
"""

import lazy_loader

# The names in __init__.pyi are imported on first use, so that the command line starts quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
