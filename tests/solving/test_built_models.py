"""`solve` on a built solph.Model: whatever was added or changed counts, as it does in solph."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oemof import solph
from pyomo import environ as pyo
from pyomo.repn import generate_standard_repn

from oemof_caes import InputError, NoSolutionError, solve, solve_rolling
from oemof_caes.solving.engines.pyomo.flattening import flatten
from tests.plants import battery, fixed_load, plant_on_markets, source, system


def town():
    """Coal at 20 EUR and 1 t, gas at 50 EUR and 0.4 t. Coal alone costs 30 * 20 = 600 EUR."""
    graph = system(3)
    power = graph.node["power"]
    graph.add(fixed_load("load", power, [5, 10, 15]))
    for name, price, tonnes in (("coal", 20, 1.0), ("gas", 50, 0.4)):
        notes = {"emission_factor": tonnes}
        graph.add(
            source(name, power, nominal_capacity=20, variable_costs=price, custom_properties=notes)
        )
    model = solph.Model(graph)
    flows = ([model.flow[name, power, t] for t in range(3)] for name in ("coal", "gas"))
    return model, *flows


def cap_emissions(model, coal, gas):  # 6 t less take 10 MWh of gas
    solph.constraints.emission_limit(model, limit=24)
    return 600 + 10 * 30


def add_a_block(model, coal, gas):
    model.own = pyo.Block()
    model.own.share = pyo.Constraint(model.TIMESTEPS, rule=lambda _, t: 4 * gas[t] >= coal[t])
    return 600 + 6 * 30


def add_a_range_with_a_parameter(model, coal, gas):
    model.most = pyo.Param(mutable=True, initialize=99)
    model.band = pyo.ConstraintList()
    model.band.add((1, coal[2] / 2, model.most))
    model.most = 4
    return 600 + 7 * 30


def add_references(model, coal, gas):
    model.off = pyo.Block()
    model.off.most = pyo.Constraint(range(3), rule=lambda _, t: coal[t] <= 12)
    model.off.deactivate()
    model.off.most.activate()
    model.most, model.coal = pyo.Reference(model.off.most), pyo.Reference(coal)
    return 600 + 3 * 30


def fix_and_bound(model, coal, gas):
    gas[0].fix(2)
    coal[1].setub(9)
    return 600 + 3 * 30


def lift_rules(model, coal, gas):
    model.BusBlock.balance["power", 2].deactivate()
    model.flow["power", "load", 0].unfix()
    model.flow["power", "load", 0].setlb(1)
    return (1 + 10) * 20


def charge_the_peak(model, coal, gas):  # lowering it costs 30 EUR per MW down to 10, then 60
    model.peak = pyo.Var()
    model.below = pyo.Constraint(range(3), rule=lambda _, t: coal[t] <= model.peak)
    model.objective.expr += 45 * model.peak + 7
    return 600 + 5 * 30 + 10 * 45 + 7


def maximise_another_objective(model, coal, gas):
    model.objective.deactivate()
    model.margin = pyo.Objective(expr=3 * sum(gas) - sum(coal), sense=pyo.maximize)
    return 90


def add_an_integer(model, coal, gas):
    model.trains = pyo.Var(domain=pyo.Integers)
    model.delivered = pyo.Constraint(expr=sum(coal) == 7 * model.trains)
    return 600 + 2 * 30


CHANGES = [cap_emissions, add_a_block, add_a_range_with_a_parameter, fix_and_bound, lift_rules]
CHANGES += [add_references, charge_the_peak, maximise_another_objective, add_an_integer]


@pytest.mark.parametrize("change", CHANGES)
def test_every_change_to_the_model_counts(change):
    model, coal, gas = town()
    expected = pytest.approx(change(model, coal, gas))
    solution = solve(model)
    assert (solution.objective, solution.bound, solution.status) == (expected, expected, "optimal")
    assert solution.costs.sum().sum() + solution.lump_costs.sum() == expected
    (objective,) = model.component_data_objects(pyo.Objective, active=True)
    assert objective() == expected
    assert solution.flows["gas", "power"].tolist() == pytest.approx([var.value for var in gas])


def test_added_constraints_and_variables_are_in_the_solution():
    model, coal, gas = town()
    model.spare = pyo.Var(bounds=(3, 3))
    model.cap = pyo.Constraint(expr=sum(coal) + 0.4 * sum(gas) + model.spare <= 27)
    model.receive_duals()
    solution = solve(model)
    assert solution.duals["<model>", "cap"] == pytest.approx(-30 / 0.6) == model.dual[model.cap]
    assert solution.scalars["<model>", "spare", ""] == 3
    assert solution.prices["power"].tolist() == pytest.approx([20 + 50] * 3)
    power = model.es.node["power"]
    assert solution.to_solph()[power, None]["sequences"]["duals"].tolist() == pytest.approx(
        [70] * 3
    )


def test_solphs_own_readers_work_on_the_model_afterwards():
    model, _, _ = town()
    solve(model)
    assert solph.Results(model)["flow"]["coal", "power"].tolist() == pytest.approx([5, 10, 15])
    assert solph.processing.meta_results(model)["objective"] == pytest.approx(600)


def test_a_solution_keeps_its_values_when_the_model_is_solved_again():
    model, coal, _ = town()
    model.reserve = pyo.Var(["north"], model.TIMESTEPS, bounds=(1, 1))  # no table can hold it
    first = solve(model)
    coal[0].fix(0)
    solve(model)
    assert first["flow"]["coal", "power"].iloc[0] == pytest.approx(5)
    assert coal[0].value == 0


def test_weights_and_our_components_are_the_models():
    graph = plant_on_markets(battery(), [10, 90, 20, 80])
    doubled = solph.Model(graph, objective_weighting=[2] * 4)
    assert solve(doubled).objective == pytest.approx(2 * solve(graph).objective)


def test_an_added_limit_that_cannot_hold_is_named():
    model, _, _ = town()
    solph.constraints.emission_limit(model, limit=10)
    with pytest.raises(NoSolutionError, match=r"emission_factor.* asks for 10, .* reachable is 12"):
        solve(model)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (lambda coal: pyo.Constraint(expr=coal[0] * coal[1] <= 3), "extra is not linear"),
        (lambda coal: pyo.SOSConstraint(rule=lambda _: coal, sos=1), "extra is not linear"),
        (lambda coal: pyo.Var(domain=pyo.Set(initialize=[0, 2, 7])), "extra is not linear"),
        (lambda coal: pyo.Constraint(expr=np.nan * coal[0] <= 3), "extra holds a NaN"),
        (lambda coal: pyo.Constraint(expr=town()[1][0] <= coal[0]), "no part of this model"),
        (lambda coal: pyo.Objective(expr=coal[0]), "2 active objectives"),
    ],
)
def test_what_cannot_be_solved_is_refused_and_not_dropped(part, message):
    model, coal, _ = town()
    model.extra = part(coal)
    with pytest.raises(InputError, match=message):
        solve(model)


def test_an_engine_that_reads_only_the_graph_refuses_a_model():
    with pytest.raises(InputError, match="would miss what was added"):
        solve(town()[0], engine="sparse")
    with pytest.raises(InputError, match="takes a built Model"):
        solve_rolling(town()[0])


NUMBERS = st.sampled_from([-3, 0.5, 2, np.float64(4)])
TERMS = st.recursive(
    st.sampled_from(["coal[0]", "coal[1]", "gas[0]", "7", "model.p", "model.named"]),
    lambda term: (
        st.builds("({} {} {})".format, term, st.sampled_from("+-"), term)
        | st.builds("({} {} {})".format, term, st.sampled_from("*/"), NUMBERS | st.just("model.p"))
        | st.builds("(-{})".format, term)
    ),
)


@given(TERMS, st.sampled_from(["<=", ">=", "=="]), TERMS)
def test_any_linear_expression_is_read_as_pyomo_reads_it(left, sense, right):
    model, coal, gas = town()
    model.p = pyo.Param(mutable=True, initialize=1.5)
    model.named = pyo.Expression(expr=2 * gas[1] + 1)
    names = {"model": model, "coal": coal, "gas": gas}
    model.row = pyo.Constraint(expr=eval(f"{left} {sense} {right} + gas[2]", names))
    flat, linear = flatten(model), generate_standard_repn(model.row.body)
    factors = dict(zip(map(id, linear.linear_vars), linear.linear_coefs, strict=True))
    programme, row = flat.programme, [entry is model.row for entry in flat.constraints].index(True)
    assert programme.matrix.toarray()[row] == pytest.approx(
        [factors.get(id(var), 0) for var in flat.variables]
    )
    for limit, stated in ((programme.row_lower, model.row.lb), (programme.row_upper, model.row.ub)):
        assert (
            np.isinf(limit[row])
            if stated is None
            else limit[row] == pytest.approx(stated - linear.constant)
        )
