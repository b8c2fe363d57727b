"""Delay functions from the registry, for the program."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from tapkit.arrays import BoolArray, FloatArray
from tapkit.components.choice import Choice
from tapkit.components.roles import DELAY_FUNCTION
from tapkit.errors import InputError
from tapkit.formulation.congestion import DelayLinks
from tapkit.formulation.program import Program, build_program
from tapkit.model.problem import Problem
from tapkit.solver.method import Method


class Delay:
    """A delay function whose failures bear its name."""

    def __init__(self, choice: Choice) -> None:
        self.choice = choice
        self._function = choice.build()

    def time(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        return self._ask("time", flows, links)

    def derivative(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        return self._ask("derivative", flows, links)

    def integral(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        return self._ask("integral", flows, links)

    def requirements(self, links: DelayLinks) -> Mapping[str, BoolArray]:
        with self.choice.component.blamed():
            needs: Mapping[str, BoolArray] = getattr(self._function, "requirements", lambda _: {})(
                links
            )
            return {need: np.broadcast_to(met, links.alpha.shape) for need, met in needs.items()}

    def _ask(self, method: str, flows: FloatArray, links: DelayLinks) -> FloatArray:
        with self.choice.component.blamed():
            values: FloatArray = getattr(self._function, method)(flows, links)
            if np.shape(values) != flows.shape:
                raise ValueError(f"its {method} must have one value for each link")
        return values


def program_of(problem: Problem, method: Method) -> Program:
    def find(name: str) -> Delay:
        return Delay(method.registry.choose(DELAY_FUNCTION, name))

    return build_program(
        problem, find, method.settings["unreachable"], method.settings["objective"]
    )


def delays_of(problem: Problem, method: Method) -> list[Choice]:
    """Those that exist. Building the program names the links of any other."""
    choices = []
    for name in sorted(set(problem.network.delay[problem.usable])):
        with suppress(InputError):
            choices.append(method.registry.choose(DELAY_FUNCTION, name))
    return choices
