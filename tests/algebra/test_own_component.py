"""Slips in a user's own component are named, and never change a result in silence."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from oemof import solph

from oemof_caes import CaesWarning, Component, InputError, NoSolutionError, solve, solve_rolling
from oemof_caes.solving.audit.audit import findings
from tests.plants import source, system

engines = pytest.mark.parametrize("engine", ["pyomo", "sparse"])


class Kiln(Component):
    def __init__(self, bus, equations):
        super().__init__("kiln", inputs={bus: solph.Flow(nominal_capacity=4)})
        self.bus, self.equations = bus, equations

    def formulate(self, problem):
        self.equations(self, problem)


def works(equations, steps=2, kind=Kiln):
    graph = system(steps)
    power = graph.node["power"]
    graph.add(source("grid", power, variable_costs=10), kind(power, equations))
    return graph


@engines
def test_a_flow_in_the_wrong_direction_is_refused(engine):
    graph = works(lambda kiln, p: p.constrain(kiln, "need", p.flow(kiln, kiln.bus) >= 2))
    with pytest.raises(InputError, match="no flow from 'kiln' to 'power'"):
        solve(graph, engine=engine)


def test_an_investment_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match="has no Investment"):
        solve(works(lambda kiln, p: p.invest(kiln.bus, kiln)))


def test_a_single_cost_is_not_repeated_in_every_step():
    def equations(kiln, problem):
        problem.cost(kiln, "all", problem.variable(kiln, "size", single=True, lower=1) * 100)
        problem.cost(kiln, "all", problem.flow(kiln.bus, kiln) * 1)

    with pytest.raises(InputError, match="a part per step and a part for the whole horizon"):
        solve(works(equations))


@pytest.mark.parametrize(
    ("variable", "constraint", "message"),
    [("level", "level", "Rename one of them"), ("active", "link", "pyomo reserves the name")],
)
def test_names_that_pyomo_cannot_take_are_explained(variable, constraint, message):
    graph = works(lambda kiln, p: p.constrain(kiln, constraint, p.variable(kiln, variable) == 1))
    with pytest.raises(InputError, match=message):
        solve(graph, engine="pyomo")


@engines
@pytest.mark.parametrize("keep", [{"keep_duals": True}, {"priced": True}])
def test_a_constraint_called_balance_is_no_bus(engine, keep):
    def drawing(mw):
        return lambda k, p: p.constrain(k, "balance", p.flow(k.bus, k) == mw, **keep)

    solution = solve(works(drawing(2)), engine=engine)
    assert list(solution.prices) == ["power"]
    assert solution.duals["kiln", "balance"].tolist() == pytest.approx([10, 10])
    with pytest.raises(NoSolutionError, match="constraint balance of 'kiln' is missed by 5"):
        solve(works(drawing(9)), engine=engine)


def stamped(values):
    """With an earlier hour in front, which only alignment by instant leaves out."""
    first = system(1).timeindex[0] - pd.Timedelta(hours=1)
    return pd.Series([99, *values], pd.date_range(first, periods=len(values) + 1, freq="h"))


@pytest.mark.parametrize("form", [list, tuple, np.array, pd.Series, stamped])
@pytest.mark.parametrize("run", [solve, lambda g: solve_rolling(g, delivery=1, look_ahead=1)])
def test_numbers_come_in_any_form_and_on_either_side(form, run):
    def equations(kiln, problem):
        drawn = problem.flow(kiln.bus, kiln)
        problem.constrain(kiln, "need", form([1, 2, 3]) <= drawn, where=form([1, 0, 1]))
        spare = problem.variable(kiln, "spare", upper=form([5, 6, 7]))
        problem.constrain(kiln, "rest", form([4, 4, 4]) - drawn == spare / form([1, 1, 2]))
        problem.cost(kiln, "wear", form([1, 1, 2]) * drawn + form([0, 5, 0]))
        problem.cost(kiln, "rent", form([1, 2, 3]))
        problem.cost(kiln, "fee", 100.0)
        problem.report(kiln, "shown", form([7, 8, 9]))

    solution = run(works(equations, 3))
    assert solution.details["kiln"].to_dict("list") == {"shown": [7, 8, 9], "spare": [3, 4, 2]}
    assert solution.objective == pytest.approx(4 * 10 + (1 + 5 + 6) + 6 + 100)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        *[
            (slip, "not linear")
            for slip in (
                lambda x: x * x,
                lambda x: x / x,
                lambda x: 1 / x,
                lambda x: x**2,
                lambda x: x < 1,
                lambda x: x != 1,
                lambda x: x[0],
                lambda x: max(x, 0),
                lambda x: np.maximum(x, 0),
                lambda x: np.ones(2) / x,
                *(abs, sum, float, np.sum, np.sqrt),
            )
        ],
        (lambda x: 0 <= x <= 1, "two constraints"),
        (lambda x: x <= [1, 2, 3, 4], "4 values are given for 2 steps"),
        (lambda x: x <= "much", "a str stands where a number"),
        (lambda x: x * None, "a NoneType stands where a number"),
        (lambda x: x * np.ones((2, 2)), "one number per step"),
        (lambda x: np.where([True, False], x, 0) * x, "one number per step"),
        (lambda x: x / [1, 0], "divided by zero"),
        (lambda x: x <= [1, np.nan], "holds a NaN"),
        (lambda x: x.at(2) <= 1, "no step 2"),
        (lambda x: x, "must compare"),
        (lambda x: True, "must compare"),
    ],
)
def test_a_slip_in_an_equation_is_named_with_its_component(slip, message):
    graph = works(lambda kiln, p: p.constrain(kiln, "rule", slip(p.flow(kiln.bus, kiln))))
    with pytest.raises(InputError, match=f"In the equations of 'kiln', .*{message}"):
        solve(graph)


def test_a_total_does_not_shrink_to_a_window_in_silence():
    def limited(kiln, problem):
        problem.constrain(kiln, "budget", 2 * problem.flow(kiln.bus, kiln).total() <= 8)

    def charged(kiln, problem):
        problem.cost(kiln, "wear", problem.flow(kiln.bus, kiln).total() * 3)

    with pytest.warns(CaesWarning, match="'budget' of 'kiln' is taken over each window"):
        solve_rolling(works(limited), delivery=1, look_ahead=0)
    with pytest.raises(InputError, match="'wear' of 'kiln' is a total"):
        solve_rolling(works(charged), delivery=1, look_ahead=0)


class AuditedKiln(Kiln):
    def audit(self, inspection):
        drawn = inspection.flow(self.bus, self)
        inspection.at_most(self, "keeps warm", 2.0, drawn)
        inspection.cash(self, "wear", 3 * drawn)


def warm(mw, wear):
    def equations(kiln, problem):
        problem.constrain(kiln, "warm", problem.flow(kiln.bus, kiln) >= mw)
        problem.cost(kiln, "wear", problem.flow(kiln.bus, kiln) * wear)
        problem.cost(kiln, "fee", 7)

    return equations


@engines
def test_a_component_brings_its_own_checks(engine):
    assert solve(works(warm(2, 3), kind=AuditedKiln), engine=engine).objective == pytest.approx(59)
    for faulty, rule in ((warm(1, 3), "keeps warm"), (warm(2, 4), "cash flow of wear")):
        with pytest.raises(NoSolutionError, match=f"'kiln' breaks the rule '{rule}'"):
            solve(works(faulty, kind=AuditedKiln), engine=engine)


def test_the_objective_is_still_checked_beside_a_component_without_checks():
    solution = solve(graph := works(warm(2, 3)))
    (finding,) = findings(graph, replace(solution, objective=solution.objective - 1))
    assert "sum of cash flows" in finding
