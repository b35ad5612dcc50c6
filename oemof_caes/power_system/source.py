"""The `regional:` block of a scenario: where a power system comes from, and what is changed."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.power_system import variants
from oemof_caes.power_system.system import PowerSystem
from oemof_caes.power_system.variants import PRICE_FLOOR, Scale
from oemof_caes.schema import InputFile, NonNegative, Positive, Schema

Bid = Annotated[float, Field(gt=PRICE_FLOOR, le=0)]
_SHARED_WITH_SERIES = ("timezone", "decimal")
_TABLES = {
    "zones": ["zone", "load"],
    "units": ["unit", "zone", "capacity"],
    "stores": ["store", "zone", "duration"],
    "lines": ["from", "to", "capacity"],
}


class RenpassFiles(Schema):
    """A scenario in the file layout of renpassG!S."""

    nodes: InputFile
    """The file with one row per flow."""
    sequences: InputFile
    """The file with the time series."""
    included_co2_price: NonNegative | None = None
    """EUR/t that the file's fuel costs include. The three published years are recognised."""
    timezone: str = "UTC"
    """The zone of times that state none, and of `start` and `end`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers leave it open."""

    def read(self) -> PowerSystem:
        from oemof_caes.power_system.renpass import renpass_system

        return renpass_system(
            self.nodes, self.sequences, self.included_co2_price, self.timezone, self.decimal
        )


class OwnTables(Schema):
    """Your own system: one workbook, or a file per table. A file replaces the workbook's sheet."""

    workbook: InputFile | None = None
    """A workbook with the sheets `zones`, `units`, `series` and optionally `stores` and `lines`."""
    zones: InputFile | None = None
    """The price zones and their load."""
    units: InputFile | None = None
    """Power stations and renewables."""
    stores: InputFile | None = None
    """Batteries and pumped storage."""
    lines: InputFile | None = None
    """Lines between the zones."""
    series: SeriesSource | None = None
    """A time column, and the series that the other tables name. It takes keys such as `fill`."""
    timezone: str | None = None
    """The zone of times that state none, and of `start` and `end`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers leave it open."""

    @model_validator(mode="after")
    def _complete(self) -> "OwnTables":
        missing = [name for name in ("zones", "units", "series") if not getattr(self, name)]
        if missing and not self.workbook:
            raise ValueError(f"give a workbook, or a file for {' and '.join(missing)}")
        return self

    def read(self) -> PowerSystem:
        from oemof_caes.io.tables.table import read_table
        from oemof_caes.power_system.own_tables import own_system

        sheets = self._sheets()
        for name in ("zones", "units", "series"):
            if not getattr(self, name) and name not in sheets:
                raise InputError(f"{self.workbook} has no sheet '{name}'. Add it, or give a file.")
        tables = {}
        for name, header in _TABLES.items():
            if file := getattr(self, name):
                tables[name] = read_table(file, None, header, self.decimal)
            elif self.workbook and name in sheets:
                tables[name] = read_table(self.workbook, sheets[name], header, self.decimal)
        series = self.series or SeriesSource(file=self.workbook, sheet=sheets["series"])
        shared = {name: getattr(series, name) or vars(self)[name] for name in _SHARED_WITH_SERIES}
        return own_system(tables, series.model_copy(update=shared).open())

    def _sheets(self) -> dict[str, str]:
        from oemof_caes.io.tables.header import key
        from oemof_caes.io.tables.table import sheet_names

        if self.workbook is None:
            return {}
        known, found = (*_TABLES, "series"), sheet_names(self.workbook)
        if not found:
            raise InputError(f"{self.workbook} is not an .xlsx workbook. Give a file per table.")
        for sheet in found:
            if key(sheet) not in known:
                journal.warn(
                    f"The sheet '{sheet}' of {self.workbook.name} is not read. "
                    f"{suggest(key(sheet), known)}"
                )
        return {key(sheet): sheet for sheet in found if key(sheet) in known}


class RegionalSource(Schema):
    """A power system of several zones: give one of `system`, `renpass` and `tables`."""

    system: Literal["europe-2014", "europe-2025", "europe-2035"] | None = None
    """A built-in system of twelve countries, with synthetic weather and load."""
    renpass: RenpassFiles | None = None
    """A renpassG!S scenario."""
    tables: OwnTables | None = None
    """Your own tables."""
    seed: int = Field(0, ge=0)
    """Chooses the weather year of a built-in system."""
    scale: Scale = Scale()
    """Sensitivities."""
    co2_price: NonNegative | None = None
    """EUR/t, in place of the system's own. Your own tables have none unless it is set here."""
    co2_cap: NonNegative | None = None
    """Most t CO2 over the system's whole horizon; a shorter run gets its share."""
    negative_bids: Bid | dict[str, Bid] | None = None
    """EUR/MWh down to which wind and solar keep feeding in; or by technology."""
    value_of_lost_load: Positive | None = None
    """EUR/MWh of unserved load, the highest price. Built in: 75; your own tables: 3000."""
    power_flow: bool = True
    """Whether lines with a reactance follow linear (DC) power flow."""

    @model_validator(mode="after")
    def _one_origin(self) -> "RegionalSource":
        if sum(origin is not None for origin in (self.system, self.renpass, self.tables)) != 1:
            raise ValueError("give exactly one of system, renpass and tables")
        if self.seed and not self.system:
            raise ValueError("seed chooses the weather of a built-in system; files bring their own")
        return self

    def read(self) -> PowerSystem:
        """The system over its whole horizon, with all changes applied."""
        system = self._as_given()
        if self.co2_price is not None:
            system = variants.with_co2_price(system, self.co2_price)
        system = variants.scaled(system, self.scale)
        if self.co2_cap is not None:
            system = variants.with_co2_cap(system, self.co2_cap)
        if self.value_of_lost_load is not None:
            system = variants.with_value_of_lost_load(system, self.value_of_lost_load)
        if self.negative_bids is not None:
            system = variants.with_negative_bids(system, self.negative_bids)
        elif self.tables:
            system = variants.with_price_floor(system)
        return system if self.power_flow else variants.without_power_flow(system)

    def _as_given(self) -> PowerSystem:
        if files := self.renpass or self.tables:
            return files.read()
        from oemof_caes.power_system.forecast_2016.europe import europe

        return europe(int(str(self.system).removeprefix("europe-")), self.seed)
