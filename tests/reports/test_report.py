"""What the report says. How each format sets it is tested in tests/reports."""

import math
from dataclasses import replace

import pypdfium2
import pytest
from shapely import box

import evacdesk
from evacdesk.model.network import Group
from evacdesk.model.plan import PlanOptions
from evacdesk.model.project import Project
from evacdesk.presentation.document import Paragraph, Tiles
from evacdesk.presentation.units import Units
from evacdesk.reports.contents import SECTIONS, build_report
from evacdesk.reports.inputs import ReportInputs
from evacdesk.reports.sections.method import published_cases
from evacdesk.storage.assumptions_file import default_assumptions
from evacdesk.support.errors import InputError
from evacdesk.support.progress import silent
from evacdesk.workflows import reporting
from evacdesk.workflows.planning import plan_case, prepare
from reference_cases.buildings import Floor, network
from reference_cases.verification import CHECKS
from tests.storage.test_network_file import CORRIDOR

QUICK = PlanOptions(effort="quick")


def pages(source):
    with pypdfium2.PdfDocument(source) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def materials_of(case, planner="time-equalised", **extras):
    return ReportInputs(case, plan_case(case, planner, QUICK), **extras)


def rows(report, title):
    [table] = [table for table in report.tables if table.title == title]
    return [dict(zip((column.title for column in table.columns), row, strict=True)) for row in table.rows]


def tiles(report):
    [block] = [block for block in report.sections[0].blocks if isinstance(block, Tiles)]
    return {tile.label: tile.value for tile in block.tiles}


def alerts(report):
    return " ".join(block.text for block in report.sections[0].blocks if isinstance(block, Paragraph) and block.alert)


def office():
    return Floor().room("A", box(0, 0, 6, 6), "office").door((0, 3), "y", exit="E")


@pytest.fixture(scope="module")
def report_inputs(two_storeys_project):
    project = evacdesk.load(two_storeys_project)
    return materials_of(prepare(project, project.scenario()))


@pytest.fixture(scope="module")
def report(report_inputs):
    return build_report(report_inputs)


def test_the_pdf_has_a_front_page_a_page_of_summary_and_contents_that_are_true(two_storeys_project, tmp_path):
    project = evacdesk.load(two_storeys_project)
    plan = evacdesk.report(project, tmp_path / "r.pdf", planner="time-equalised")
    front, summary, results, *_ = texts = pages(tmp_path / "r.pdf")
    assert summary.startswith("1 Summary")
    assert results.startswith("2 Results")
    basis = " ".join(texts[1:]).split("Annexes")[1]
    for words in (project.sources[0].sha256, f"evacdesk {evacdesk.__version__}", "Seed 0", "SFPE", "Table D1"):
        assert words in basis
    for title in ("Plan: First floor", "Release schedule", "Verification annex"):
        [number] = [number for number, text in enumerate(texts[1:], 2) if title in text]
        assert front.split(title)[1].lstrip(". ").startswith(f"{number} ")
    assert all(f"Page {number} of {len(texts)}" in text for number, text in enumerate(texts, 1))
    for zone in plan["zones"]:
        assert f"{zone['exit']} {zone['groups']} {zone['people']} {zone['time']:.1f}" in " ".join(texts)


def test_the_working_gives_the_capacities_that_were_planned_with(report_inputs, report):
    network = report_inputs.result.network
    exits, stairs = rows(report, "Exit capacities"), rows(report, "Stair capacities")
    for row in exits + stairs:
        assert row["Effective (m)"] == pytest.approx(row["Clear (m)"] - 0.3, abs=1e-3)
        assert row["Capacity (persons/s)"] == pytest.approx(row["Effective (m)"] * row["Flow (persons/s/m)"], abs=3e-3)
    assert {row["Exit"]: row["Capacity (persons/s)"] for row in exits} == {n.id: n.capacity for n in network.exits}
    assert {row["Capacity (persons/s)"] for row in stairs} == {round(a.capacity, 3) for a in network.arcs if a.steps}
    assert sum(row["Flights"] for row in stairs) == len(report_inputs.case.building.flights)


def test_a_capacity_that_does_not_follow_from_its_width_says_why():
    floor = office().door((6, 3), "y", 2.0, "Wide").door((3, 0), "x", exit="Shut")
    case = floor.case(capacities={"E": 0.5}, closed=("Shut",))
    figures = case.project.assumptions
    project = replace(
        case.project, assumptions=replace(figures, movement=replace(figures.movement, doors_held_open=False))
    )
    found = rows(build_report(materials_of(prepare(project, case.scenario))), "Exit capacities")
    assert [(row["Remark"], row["Capacity (persons/s)"]) for row in found[:2]] == [
        ("Set by user", 0.5),
        ("Limited by its leaves", pytest.approx(50 / 60)),
    ]
    assert found[2]["Remark"].startswith("Closed: not used")


def test_every_schedule_adds_up_to_everyone(report_inputs, report):
    people = report_inputs.result.network.people
    *rooms, total = rows(report, "Occupants by room")
    assert sum(row["People"] for row in rooms) == total["People"] == people
    assert rows(report, "Occupants by storey")[-1]["People"] == people
    for title in ("Zones", "Groups in order of leaving", "Occupant load factors"):
        assert sum(row["People"] for row in rows(report, title)) == people
    by_area = [row for row in rooms if row["Basis"] == "By area"]
    assert by_area
    assert all(row["People"] == math.ceil(row["Area (m²)"] / row["m²/person"]) for row in by_area)
    assert all(table.title for table in report.tables)


def test_imperial_tables_have_no_metric_column_and_their_working_still_multiplies(report_inputs, report):
    imperial = build_report(replace(report_inputs, units=Units(imperial=True)), {"basis", "occupants", "capacities"})
    titles = [column.title for table in imperial.tables for column in table.columns]
    assert not [title for title in titles if any(unit in title for unit in ("(m", "m²", "/m)"))]
    feet, metres = rows(imperial, "Exit capacities")[0], rows(report, "Exit capacities")[0]
    assert feet["Clear (ft)"] == pytest.approx(metres["Clear (m)"] / 0.3048)
    assert feet["Effective (ft)"] * feet["Flow (persons/s/ft)"] == pytest.approx(metres["Capacity (persons/s)"])
    assert rows(imperial, "Movement")[0]["Value"] == "3.90 ft/s"
    assert rows(imperial, "Movement on stairs")[1]["Riser (in)"] == pytest.approx(7)


def test_no_choice_of_sections_hides_the_stranded_or_that_something_was_left_out():
    case = office().room("Vault", box(6, 0, 12, 6), "office").case()
    report = build_report(materials_of(case), {"limits"})
    assert [section.title for section in report.sections] == [
        "Summary",
        "People who need help",
        "Results",
        "Annexes",
        "Limits of the method",
    ]
    assert "6 people stranded, whom that time leaves out: Vault" in alerts(report)
    assert (tiles(report)["People"], tiles(report)["Stranded"]) == ("12", "6")
    assert [(row["Group"], row["People"]) for row in rows(report, "People left inside")] == [("Vault", 6)]
    assert SECTIONS["findings"].title in report.cover.remark
    assert SECTIONS["rules"].title not in report.cover.remark


def test_the_margin_is_on_the_summary_and_its_absence_is_too():
    assert tiles(build_report(materials_of(office().case()), ()))["Margin, ASET − RSET"] == "No ASET set"
    report = build_report(report_inputs := materials_of(office().case(aset={"A": 5})), ())
    assert tiles(report)["Margin, ASET − RSET"] == f"−{math.ceil(report_inputs.result.safety.margins[0].rset - 5)} s"
    assert "There is not time enough in: A" in alerts(report)


@pytest.mark.parametrize("planner", ["quickest", "ccrp"])
@pytest.mark.parametrize("group", [Group("A", "A", 5, 1.0), Group("A", "A", 0, 1.0), Group("B", "B", 5, 1.0)])
def test_a_network_is_reported_with_people_or_none_and_with_no_way_out(tmp_path, planner, group):
    bare = network([("A", "E", 10), ("B", "C", 10)], {group.node: group}, {"E": 1.0})
    project = Project("Bare", (), default_assumptions(), network=bare)
    report_inputs = materials_of(prepare(project, project.scenario()), planner)
    reporting.save(report_inputs, None, [tmp_path / "r.pdf"], silent)
    text = " ".join(pages(tmp_path / "r.pdf"))
    assert f"left behind, of {group.size} Passes" in text
    assert ("People who need help" in text) == (group.node == "B")


def test_the_annex_checks_the_plan_that_it_is_given(report_inputs, report):
    assert [row["Result"] for row in rows(report, "Checks of this plan")[:2]] == ["Passes", "Passes"]
    plan = report_inputs.result.plan
    rushed = replace(plan, moves=tuple(replace(move, rate=9 * move.rate) for move in plan.moves))
    spoilt = build_report(replace(report_inputs, result=replace(report_inputs.result, plan=rushed)), {"verification"})
    assert rows(spoilt, "Checks of this plan")[1]["Result"] == "Fails"


def test_the_annex_quotes_what_the_simulator_gives_today():
    """If it fails, bring resources/verification.toml up to date."""
    quoted = [(case["name"], case["expected"], case["tolerance"], case["obtained"]) for case in published_cases()]
    assert quoted == [(c.name, c.expected, round(c.tolerance, 2), round(c.obtain(), 1)) for c in CHECKS]


def test_a_plan_for_other_inputs_is_never_reported(tmp_path):
    with pytest.raises(InputError, match="Plan again"):
        ReportInputs(office().case(head_counts={"A": 60}), plan_case(office().case()))


def test_a_network_without_coordinates_is_drawn_as_a_diagram(tmp_path):
    evacdesk.report(evacdesk.load(CORRIDOR), tmp_path / "r.pdf")
    assert any("not to scale" in page for page in pages(tmp_path / "r.pdf"))
