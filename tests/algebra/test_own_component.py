"""Slips in a user's own component are named, and never change a result in silence."""

import pytest
from oemof import solph

from oemof_caes import Component, InputError, NoSolutionError, solve
from tests.plants import source, system

engines = pytest.mark.parametrize("engine", ["pyomo", "sparse"])


class Kiln(Component):
    def __init__(self, bus, equations):
        super().__init__("kiln", inputs={bus: solph.Flow(nominal_capacity=4)})
        self.bus, self.equations = bus, equations

    def formulate(self, problem):
        self.equations(self, problem)


def works(equations):
    graph = system(2)
    power = graph.node["power"]
    graph.add(source("grid", power, variable_costs=10), Kiln(power, equations))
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
def test_a_constraint_called_balance_is_no_bus(engine):
    def drawing(mw):
        return lambda k, p: p.constrain(k, "balance", p.flow(k.bus, k) == mw, priced=True)

    solution = solve(works(drawing(2)), engine=engine)
    assert list(solution.prices) == ["power"]
    assert solution.duals["kiln", "balance"].tolist() == pytest.approx([10, 10])
    with pytest.raises(NoSolutionError, match="constraint balance of 'kiln' is missed by 5"):
        solve(works(drawing(9)), engine=engine)
