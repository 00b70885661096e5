from dataclasses import replace

import pypdfium2
import pytest
from shapely import box

import evacdesk
from evacdesk.errors import InputError
from evacdesk.workflows.planning import plan_case
from evacdesk.workflows.reporting import write_report
from tests.buildings import Floor
from tests.storage.test_network_file import CORRIDOR


def pages(path):
    with pypdfium2.PdfDocument(path) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def test_the_report_has_the_assumptions_every_storey_and_both_tables(two_storeys_project, tmp_path):
    plan = evacdesk.report(evacdesk.load(two_storeys_project), tmp_path / "r.pdf", planner="time-equalised")
    summary, _, assumptions, ground, first, groups = pages(tmp_path / "r.pdf")
    for zone in plan["zones"]:
        assert f"{zone['exit']} {zone['groups']} {zone['people']} {zone['time']:.1f}" in summary
    assert "SFPE" in assumptions
    assert "IBC, classroom" in assumptions
    assert "Plan: Ground floor" in ground
    assert "Plan: First floor" in first
    assert "Büro" in first
    assert "101 Classroom First floor 31" in groups


@pytest.mark.parametrize("name", ["#panic()", "<b>&amp;", "*a* _b_ $c$ // d", '"]) \\ @x'])
def test_names_stay_text(tmp_path, name):
    case = Floor().room(name, box(0, 0, 10, 6), "office").door((0, 3), "y", exit="E").case()
    case = replace(case, project=replace(case.project, name=name))
    write_report(case, plan_case(case), tmp_path / "r.pdf")
    summary, _, _, plan, groups = pages(tmp_path / "r.pdf")
    assert (summary.count(name), plan.count(name), groups.count(name)) == (2, 2, 2)


def test_the_stranded_are_on_the_first_page(tmp_path):
    floor = Floor().room("A", box(0, 0, 6, 6), "office").room("Vault", box(6, 0, 12, 6), "office")
    case = floor.door((0, 3), "y", exit="E").case()
    write_report(case, plan_case(case), tmp_path / "r.pdf")
    assert "6 people stranded, whom that time leaves out: Vault" in pages(tmp_path / "r.pdf")[0]


def test_a_plan_for_other_inputs_is_never_reported(tmp_path):
    floor = Floor().room("A", box(0, 0, 6, 6), "office").door((0, 3), "y", exit="E")
    with pytest.raises(InputError, match="Plan again"):
        write_report(floor.case(head_counts={"A": 60}), plan_case(floor.case()), tmp_path / "r.pdf")


def test_a_network_without_coordinates_is_drawn_as_a_diagram(tmp_path):
    evacdesk.report(evacdesk.load(CORRIDOR), tmp_path / "r.pdf")
    assert any("Diagram, not to scale" in page for page in pages(tmp_path / "r.pdf"))
