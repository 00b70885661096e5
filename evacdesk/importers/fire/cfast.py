"""Read CFAST's `_compartments.csv`. Versions 7 and 8 use the same codes for other units, so the units row decides."""

import math
import re
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.importers.fire.number_table import NumberTable, read_number_table
from evacdesk.importers.fire.series import Series, on_common_times
from evacdesk.importers.tables.names import NameIndex
from evacdesk.model.finding import Finding
from evacdesk.model.fire import Fire, FirePlacement, Quantity, packed
from evacdesk.model.project import Project
from evacdesk.support.errors import InputError

STEFAN_BOLTZMANN = 5.670e-11  # kW/(m² K⁴)
KELVIN = 273.15
_IN_PER_CENT = {"mol%": 1.0, "%": 1.0, "mol_frac": 100.0, "mol/mol": 100.0, "ppm": 1e-4}
_IN_PPM = {unit: 1e4 * size for unit, size in _IN_PER_CENT.items()}
_LAYERED: dict[str, tuple[Quantity, dict[str, float]]] = {
    "T": ("temperature", {"c": 1.0, "°c": 1.0}),
    "OD": ("extinction", {"1/m": math.log(10), "mg/m^3": 0.0087}),
    "CO": ("co", _IN_PPM),
    "HCN": ("hcn", _IN_PPM),
    "CO2": ("co2", _IN_PER_CENT),
    "O2": ("o2", _IN_PER_CENT),
}
"""By the code after UL or LL: the quantity, and the factor for each unit."""


def read_cfast(path: Path, project: Project, placement: FirePlacement) -> Fire:
    table = read_number_table(path, "Time", 4)
    columns: dict[int, dict[str, int]] = defaultdict(dict)
    for column, code in enumerate(table.headings[0]):
        if parts := re.fullmatch(rf"(HGT|[UL]L(?:{'|'.join(_LAYERED)}))_(\d{{1,6}})", code.upper()):
            columns[int(parts[2])][parts[1]] = column
    if not columns:
        raise InputError(
            "it has none of CFAST's columns, such as ULT_1. Choose the file that ends in _compartments.csv"
        )
    seconds = table.values[:, 0] * _factor(table, 0, {"s": 1.0})
    series = [
        Series(path.name, quantity, np.array([sample]), seconds, partial(iter, values[:, None]))
        for sample, own in enumerate(columns.values())
        for quantity, values in _at_head_height(table, own, placement.height).items()
    ]
    if not series:
        raise InputError("it has no column for the upper layer, such as ULT_1 or ULOD_1")
    times, conditions = on_common_times(series, len(columns))
    names = [table.headings[2][min(own.values())] or f"Room {number}" for number, own in columns.items()]
    rooms = tuple(f"{name} ({n})" if names.count(name) > 1 else name for name, n in zip(names, columns, strict=True))
    cut = Finding("warning", f"{path.name} is cut short. The results reach {times[-1]:,.0f} s.")
    return Fire(
        "CFAST",
        str(path),
        (path.name,),
        tuple(times.tolist()),
        packed(conditions),
        FirePlacement(height=placement.height),
        rooms=rooms,
        matches=matched_by_name(project, rooms),
        findings=(cut,) * table.is_cut_short,
    )


def matched_by_name(project: Project, rooms: tuple[str, ...]) -> dict[str, str]:
    """A name that fits several places, or a place that several names fit, is left for the user to match."""
    if building := project.building:
        named = [(name, one.id) for one in building.spaces for name in (one.id, one.number, one.name, one.label)]
    else:
        assert project.bare
        named = [(name, node.id) for node in project.bare.nodes for name in (node.id, node.name or "")]
    index = NameIndex(named)
    claims = defaultdict(list)
    for room in rooms:
        if len(found := {room} if room in project.hazard_places else index.find(room)) == 1:
            claims[found.pop()].append(room)
    return {place: own[0] for place, own in claims.items() if len(own) == 1}


def _at_head_height(table: NumberTable, columns: dict[str, int], height: float) -> dict[Quantity, Floats]:
    """A shaft has only an upper layer, which fills it."""
    found: dict[Quantity, Floats] = {}
    is_in_upper = np.ones(len(table.values), bool)
    if "HGT" in columns:
        found["layer_height"] = table.values[:, columns["HGT"]] * _factor(table, columns["HGT"], {"m": 1.0})
        is_in_upper = ~(found["layer_height"] >= height)
    for code, (quantity, factors) in _LAYERED.items():
        if (upper := columns.get(f"UL{code}")) is not None:
            above, below = (
                table.values[:, column] * _factor(table, column, factors)
                for column in (upper, columns.get(f"LL{code}", upper))
            )
            found[quantity] = np.where(is_in_upper, above, below)
            if quantity == "temperature":  # the hot layer radiates as a black body that fills the view
                found["radiation"] = STEFAN_BOLTZMANN * (np.maximum(above, below).clip(max=1e4) + KELVIN) ** 4
    return found


def _factor(table: NumberTable, column: int, factors: dict[str, float]) -> float:
    code, unit = table.headings[0][column], table.headings[3][column]
    if (factor := factors.get(unit.lower().replace(" ", ""))) is None:
        raise InputError(f'the unit of column {code} is "{unit[:20]}", and not {" or ".join(factors)}')
    return factor
