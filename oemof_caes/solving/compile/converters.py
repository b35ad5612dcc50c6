"""The equations of solph's converters, as its own blocks write them."""

from __future__ import annotations

import numpy as np
from oemof.network import Node
from oemof.solph import components

from oemof_caes.algebra.expression import Numbers
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.errors import InputError
from oemof_caes.solving.compile.flows import running_capacity
from oemof_caes.solving.compile.sequences import per_step


def write_converter(problem: Formulation, node: components.Converter) -> None:
    for source in sorted(node.inputs, key=str):
        for target in sorted(node.outputs, key=str):
            taken = problem.flow(source, node) * _factor(problem, node, target)
            given = problem.flow(node, target) * _factor(problem, node, source)
            problem.constrain(node, f"conversion from {source}", taken == given, target=target)


def write_link(problem: Formulation, node: components.Link) -> None:
    for (source, target), values in node.conversion_factors.items():
        name = f"the conversion factor of '{node}' from '{source}' to '{target}'"
        if source not in node.inputs or target not in node.outputs:
            raise InputError(f"There are no flows for {name}. Connect both buses, or drop it.")
        arriving = problem.flow(source, node) * per_step(problem, values, name)
        relation = problem.flow(node, target) == arriving
        problem.constrain(node, f"conversion from {source}", relation, target=target)


def write_offset_converter(problem: Formulation, node: components.OffsetConverter) -> None:
    """Each other flow is a slope times the NonConvex flow, plus an offset while that is on."""
    reference = node._reference_node
    ends = (reference, node) if node._reference_node_at_input else (node, reference)
    for bus in sorted({*node.inputs, *node.outputs} - {reference}, key=str):
        offset = per_step(problem, node.normed_offsets[bus], f"the offset of '{node}' for '{bus}'")
        line = problem.flow(*ends) * _factor(problem, node, bus)
        other = problem.flow(bus, node) if bus in list(node.inputs) else problem.flow(node, bus)
        relation = other == line + running_capacity(problem, *ends) * offset
        problem.constrain(node, "conversion", relation, target=bus)


def write_extraction_turbine(problem: Formulation, node: components.ExtractionTurbineCHP) -> None:
    """Tapped heat costs some power, and is at most that of back-pressure operation."""
    (fuel,) = node.inputs
    ((main, efficiency),) = node.conversion_factor_full_condensation.items()
    (tapped,) = (bus for bus in node.outputs if bus != main)
    condensing = per_step(problem, efficiency, f"conversion_factor_full_condensation of '{node}'")
    electric, thermal = _factor(problem, node, main), _factor(problem, node, tapped)
    if not np.all(condensing * thermal):
        raise InputError(f"A conversion factor of '{node}' is 0. It must be positive.")
    power, heat = problem.flow(node, main), problem.flow(node, tapped)
    burnt = (power + heat * ((condensing - electric) / thermal)) / condensing
    problem.constrain(node, "conversion", problem.flow(fuel, node) == burnt)
    problem.constrain(node, "back pressure", power >= heat * (electric / thermal))


def write_generic_chp(problem: Formulation, node: components.GenericCHP) -> None:
    """The variables carry solph's names: fuel H_F, power P, heat Q, and the status Y."""
    ports = {"H_F": node.fuel_input, "P": node.electrical_output, "Q": node.heat_output}

    def given(port: str, name: str) -> Numbers:
        flow = next(iter(ports[port].values()))
        return per_step(problem, flow.custom_properties[name], f"{name} of '{node}'")

    fuel, power, heat, condensing, flue = (
        problem.variable(node, name) for name in (*ports, "P_woDH", "H_L_FG_max")
    )
    on = problem.binary(node, "Y")
    idle, slope = (per_step(problem, node.alphas[n], f"alphas[{n}] of '{node}'") for n in (0, 1))
    beta = per_step(problem, node.beta, f"beta of '{node}'")
    spare = fuel - power - heat - flue - on * given("Q", "Q_CW_min")
    relations = {
        "fuel flow": fuel == problem.flow(next(iter(node.fuel_input)), node),
        "power flow": power == problem.flow(node, next(iter(node.electrical_output))),
        "heat flow": heat == problem.flow(node, next(iter(node.heat_output))),
        "fuel without heat": fuel == on * idle + condensing * slope,
        "fuel with heat": fuel == on * idle + (power + heat * beta) * slope,
        "most fuel": fuel <= on * (given("P", "P_max_woDH") / given("P", "Eta_el_max_woDH")),
        "least fuel": fuel >= on * (given("P", "P_min_woDH") / given("P", "Eta_el_min_woDH")),
        "flue gas": flue == fuel * given("H_F", "H_L_FG_share_max"),
        "most heat": spare == 0 if node.back_pressure is True else spare >= 0,
    }
    for name, relation in relations.items():
        problem.constrain(node, name, relation)


def _factor(
    problem: Formulation, node: components.Converter | components.OffsetConverter, bus: Node
) -> Numbers:
    name = f"the conversion factor of '{node}' for '{bus}'"
    return per_step(problem, node.conversion_factors.get(bus, 1.0), name)
