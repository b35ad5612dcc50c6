"""A component: a load that may draw its energy at any time."""

from oemof import solph

import oemof_caes as caes


class Kiln(caes.Component):
    """Draws `energy` MWh over the horizon at up to `power` MW, and pays `wear` EUR per MWh."""

    def __init__(
        self, label: str, *, bus: solph.Bus, power: float, energy: float, wear: float = 0.0
    ) -> None:
        super().__init__(label, inputs={bus: solph.Flow(nominal_capacity=power)})
        self.bus, self.energy, self.wear = bus, energy, wear

    def formulate(self, problem: caes.Formulation) -> None:
        drawn = problem.flow(self.bus, self)
        done = problem.variable(self, "done", upper=self.energy)
        before = problem.previous(done, 0.0)
        problem.constrain(self, "progress", done == before + drawn * problem.hours)
        if problem.reaches_end:
            problem.constrain(self, "finished", done.at(-1) == self.energy)
        problem.cost(self, "wear", drawn * problem.series(self, "wear") * problem.weights)

    def audit(self, inspection: caes.Inspection) -> None:
        drawn = inspection.flow(self.bus, self) * inspection.hours
        inspection.equal(self, "draws its energy", drawn.sum(), self.energy)
        inspection.cash(self, "wear", drawn * inspection.series(self.wear))
