"""Hand calculations on two zones. Gas power costs 20 / 0.5 + 2 = 42 EUR/MWh, up to 100 MW.

AA's load, less its wind, plus the 10 MW sent to BB, is -30, 50, 110 and 30 MW.
"""

import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.power_system.dispatch import dispatch
from oemof_caes.solving.settings import SolverSettings
from tests.power_system.systems import NODES, SEQUENCES, read, solved, write_renpass

GAS = "AA_bus_el,0.5,200,,0.5,,,999,2"
STORE = (
    "Storage,AA_storage_phs,AA_bus_el,AA_storage_phs,,10,,,,,,,,40,0.5,1,0.5\n"
    "Storage,AA_storage_phs,AA_storage_phs,AA_bus_el,,10,,,,,,,,,,,\n"
)


def with_column(name, label_and_source, cell):
    lines = NODES.splitlines()
    rows = [line + "," + (cell if label_and_source in line else "") for line in lines[1:]]
    return "\n".join([f"{lines[0]},{name}", *rows])


def with_sequence(header, values):
    cells = [*header.split(","), *map(str, values)]
    return "\n".join(f"{a},{b}" for a, b in zip(SEQUENCES.splitlines(), cells, strict=True))


@pytest.mark.parametrize("engine", ["sparse", "pyomo"])
def test_costs_and_prices_follow_the_merit_order(tmp_path, engine):
    result = dispatch(read(write_renpass(tmp_path)), SolverSettings(engine=engine))
    # In the third hour BB's 8 MW are shed, which spares AA 10 MW.
    assert result.cost == pytest.approx(42 * (50 + 100 + 30) + 90 * 8)
    assert list(result.prices["AA"].iloc[[0, 1, 3]]) == pytest.approx([0, 42, 42])
    assert list(result.prices["BB"]) == pytest.approx([0, 52.5, 90, 52.5])
    assert result.shortage_price_hours("BB") == 1
    assert list(result.curtailment("AA")) == pytest.approx([30, 0, 0, 0])
    assert result.zones.loc["AA", "co2_t"] == pytest.approx(360 * 0.20124)
    assert result.emissions == pytest.approx(360 * 0.20124)


def test_a_store_ends_at_its_initial_level(tmp_path):
    result = solved(write_renpass(tmp_path, NODES + STORE))
    # 10 MWh of free surplus become 5 at the peak, of which 4 reach BB. Storing gas does not pay.
    assert result.cost == pytest.approx(42 * 180 + 90 * (8 - 4))


def test_fixed_without_a_value_leaves_the_flow_free_up_to_its_maximum(tmp_path):
    biomass = "Source,AA_pp_biomass,AA_pp_biomass,AA_bus_el,,80,,0.5,,,,,True,,,,\n"
    result = solved(write_renpass(tmp_path, NODES + biomass))
    assert list(result.generation("AA")["biomass"]) == pytest.approx([0, 40, 40, 30])


def test_full_load_hours_shrink_with_the_period(tmp_path):
    nodes = NODES.replace(GAS, "AA_bus_el,0.5,200,,0.5,1.5,,999,2")
    system = read(write_renpass(tmp_path, nodes))
    assert dispatch(system).generation("AA")["gas"].sum() == pytest.approx(300)
    assert dispatch(system.steps(0, 2)).generation("AA")["gas"].sum() == pytest.approx(150)


def test_summed_max_limits_the_energy(tmp_path):
    nodes = with_column("summed_max", "AA_pp_gas_0,AA_bus_el", "0.25")
    assert solved(write_renpass(tmp_path, nodes)).generation("AA")["gas"].sum() == pytest.approx(50)


def test_a_gradient_limits_the_rise(tmp_path):
    nodes = with_column("positive_gradient", "AA_pp_gas_0,AA_bus_el", "0.05")
    gas = solved(write_renpass(tmp_path, nodes)).generation("AA")["gas"]
    assert gas.diff().max() == pytest.approx(10)


@pytest.mark.parametrize(
    ("attribute", "cells", "values", "second_price"),
    [
        ("variable_costs", "0.5,200,,0.5,,,999,seq", [2, 7, 2, 2], 47),
        ("conversion_factors", "seq,200,,0.5,,,999,2", [0.5, 0.4, 0.5, 0.5], 52),
        ("max", "0.5,200,,seq,,,999,2", [1, 0.1, 1, 1], 90),
        ("nominal_value", "0.5,seq,,0.5,,,999,2", [200, 40, 200, 200], 90),
        ("min", "0.5,200,seq,0.5,,,999,2", [0, 0.4, 0, 0], 0),
    ],
)
def test_any_attribute_may_be_a_sequence(tmp_path, attribute, cells, values, second_price):
    header = f"LinearTransformer,AA_pp_gas_0,AA_pp_gas_0,AA_bus_el,{attribute}"
    nodes = NODES.replace(GAS, f"AA_bus_el,{cells}")
    result = solved(write_renpass(tmp_path, nodes, with_sequence(header, values)))
    assert result.prices["AA"].iloc[1] == pytest.approx(second_price)


def test_a_spreadsheets_dialect_gives_the_same_system(tmp_path):
    expected = read(write_renpass(tmp_path)).fingerprint()
    german = [
        t.replace(",", ";").replace(".", ",").replace("True", "WAHR") for t in (NODES, SEQUENCES)
    ]
    assert read(write_renpass(tmp_path, *german)).fingerprint() == expected


def test_the_order_of_the_columns_is_free(tmp_path):
    expected = read(write_renpass(tmp_path)).fingerprint()
    turned = "\n".join(",".join(line.split(",")[::-1]) for line in NODES.splitlines())
    assert read(write_renpass(tmp_path, turned)).fingerprint() == expected


@pytest.mark.parametrize(
    ("nodes", "note"),
    [
        (
            NODES.replace("AA_wind,AA_bus_el,,", "AA_wind,AA_bus_el,0.5,"),
            "only the output of a Lin",
        ),
        (with_column("capacity_loss", "AA_wind,AA_wind", "7"), "only a Storage has it"),
        (with_column("summed_max", "AA_bus_el,AA_excess", "0.1"), "an empty nominal_value"),
        (with_column("owner", "AA_wind,AA_wind", "city"), "no attribute of these flows."),
        (with_column("summed_mx", "AA_wind,AA_wind", "1"), "unlike 'summed_max'"),
        (with_column("investment", "AA_wind,AA_wind", "False"), None),
        (NODES + "Power plants,planned\n", None),
        (NODES + ",AA_old,AA_old,AA_bus_el,,50\n", "'AA_old' has no class"),
        (NODES + NODES.splitlines()[-1], "listed twice"),
    ],
    ids=lambda value: "" if "\n" in str(value) else value,
)
def test_what_the_original_program_ignored_changes_nothing(tmp_path, nodes, note):
    expected = read(write_renpass(tmp_path)).fingerprint()
    unused = with_sequence("Source,old,old,AA_bus_el,max", [1, "", "x", 1])
    with journal.recording() as entries:
        assert read(write_renpass(tmp_path, nodes, unused)).fingerprint() == expected
    assert [note in warning for warning in entries.warnings] == ([True] if note else [])


def test_a_size_of_zero_is_kept_with_a_warning(tmp_path):
    with journal.recording() as entries:
        system = read(write_renpass(tmp_path, NODES.replace(GAS, GAS.replace("200", "0"))))
    assert dispatch(system).emissions == 0
    assert "took it for an empty cell" in entries.warnings[0]


def test_a_line_to_nowhere_is_left_out_with_a_warning(tmp_path):
    line = (
        "LinearTransformer,AA_CC_powerline,AA_bus_el,AA_CC_powerline,,,,,,,,,,,,,\n"
        "LinearTransformer,AA_CC_powerline,AA_CC_powerline,CC_bus_el,0.8,40,,,,,,,,,,,\n"
    )
    with journal.recording() as entries:
        system = read(write_renpass(tmp_path, NODES + line))
    assert list(system.zones) == ["AA", "BB"]
    assert "nothing draws on the bus 'CC_bus_el'" in entries.warnings[0]


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (with_column("investment", "AA_wind,AA_wind", "True"), "'investment'.*not supported"),
        (NODES.replace("LinearTransformer,AA_pp", "Chp,AA_pp"), "line 7.*class 'Chp'"),
        (NODES.replace(GAS, GAS.replace("200", "-200")), "nominal_value.*negative"),
        (NODES.replace(GAS, GAS.replace("200", "lots")), "'lots' is neither a number"),
        (NODES.replace(",20,", ",n/a,"), "'n/a' is neither a number"),
        (NODES.replace(GAS, GAS.replace("0.5,200", ",200")), "needs conversion_factors"),
        (NODES.replace(GAS, GAS.replace("999,2", "999,seq")), "no column with label AA_pp_gas_0"),
        (NODES.replace("BB_load,BB_bus_el", "BB_load,BB_bus_e1"), "Did you mean 'BB_bus_el'"),
        (NODES + STORE.splitlines()[0], "needs one input and one output"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_faulty_nodes_are_refused_by_name(tmp_path, nodes, message):
    with pytest.raises(InputError, match=message):
        read(write_renpass(tmp_path, nodes))


@pytest.mark.parametrize(
    ("sequences", "message"),
    [
        (SEQUENCES.replace("0.2,0.6", ",0.6"), "line 7.*AA_wind.*01:00"),
        (SEQUENCES.replace("03:00:00", "05:00:00"), "equal steps"),
        (NODES, "no sequences file"),
    ],
    ids=["gap", "uneven", "swapped"],
)
def test_faulty_sequences_are_refused(tmp_path, sequences, message):
    with pytest.raises(InputError, match=message):
        read(write_renpass(tmp_path, sequences=sequences))
