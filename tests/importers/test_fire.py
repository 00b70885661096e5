"""Reading FDS and CFAST: the right cell, the right unit, and no clear air where nothing is known."""

import numpy as np
import pytest

import evacdesk
from reference_cases.fire_files import FdsFiles, cfast_text
from sample_buildings.drafting import Draft

TIMES = list(range(0, 101, 2))


def network(**points):
    nodes = [{"id": name, "x": at[0], "y": at[1], "z": at[2] if at[2:] else 0} for name, at in points.items()]
    arcs = [{"from": name, "to": "E", "length": 5, "capacity": 1} for name in points]
    document = {"nodes": [*nodes, {"id": "E", "kind": "exit", "x": 0, "y": -1, "z": 0}], "arcs": arcs, "groups": []}
    return evacdesk.load(document | {"format": "evacdesk-network", "version": 1})


def front(time, x, y):
    """Smoke moves along x at 0.2 m/s, and is gone again after 80 s."""
    return np.where((x < 0.2 * time) & (time <= 80), 4.0, 30.0)


def asets(document):
    return {place["id"]: place["aset"] for place in document["places"] if place["covered"]}


def messages(document):
    return " ".join(finding["message"] for finding in document["findings"])


@pytest.fixture
def fds(tmp_path):
    return FdsFiles(tmp_path, TIMES)


@pytest.mark.parametrize(("in_cells", "z", "expected"), [(False, 2.0, 22), (True, 2.0, 22), (False, None, 22)])
def test_each_node_reads_its_own_cell_on_its_own_mesh(fds, in_cells, z, expected):
    for left in (0, 10):
        fds.mesh((left, left + 10, 0, 5, 0, 3))
        fds.slice("SOOT VISIBILITY", "m", front, z, in_cells)
    found = evacdesk.fire(network(A=(4.1, 2), B=(14.1, 2), C=(19, 2), Far=(40, 2), Up=(4, 2, 3)), fire=fds.save())
    assert asets(found) == {"A": expected, "B": 50 + expected, "C": None}
    assert (found["until"], found["places"][0]["criterion"]) == (100, "visibility")
    assert "do not cover 2 places: Far, Up" in messages(found)
    assert "&SLCF QUANTITY='TEMPERATURE'" in messages(found)


def test_the_origin_moves_and_turns_the_results(fds):
    fds.mesh((0, 20, 0, 5, 0, 3))
    fds.slice("SOOT VISIBILITY", "m", front)
    assert asets(evacdesk.fire(network(A=(98, 54.1, 6)), fire=fds.save(), fire_origin="100,50,6@90")) == {"A": 22}
    with pytest.raises(evacdesk.InputError, match=r"hold no part of the building.*--fire-origin"):
        evacdesk.fire(network(A=(98, 54)), fire=fds.path, fire_origin="-500,0,0")


def test_a_node_inside_a_wall_gets_the_worse_side_and_not_the_clear_air_in_it(fds):
    fds.mesh((0, 10, 0, 5, 0, 3), walls=[(5, 5.5, 0, 5, 0, 3)])
    fds.slice("SOOT VISIBILITY", "m", lambda t, x, y: np.where((x < 5) & (t >= 30), 1.0, 30.0), in_cells=True)
    found = evacdesk.fire(network(W=(5.25, 2)), fire=fds.save())
    assert asets(found) == {"W": 30}
    assert "inside FDS's walls" in messages(found)


def test_a_short_a_missing_and_a_foreign_file_are_named_with_how_far_the_results_reach(fds):
    files = []
    for left in (0, 10, 20, 30):
        fds.mesh((left, left + 10, 0, 5 + left, 0, 3))
        files.append(fds.slice("SOOT VISIBILITY", "m", lambda *_: 30.0))
    files[2].write_bytes(files[0].read_bytes())
    files[0].write_bytes(files[0].read_bytes()[: files[0].stat().st_size // 2])
    files[1].unlink()
    before = sorted(fds.save().parent.iterdir())
    found = evacdesk.fire(network(A=(4, 2), B=(14, 2), C=(24, 2), D=(34, 2)), fire=fds.path)
    assert (asets(found), found["until"]) == ({"A": None, "D": None}, 48)
    for part in ("fire_1.sf at 48 s", "fire_2.sf (it is missing)", "fire_3.sf (it holds another", "reach 48 s"):
        assert part in messages(found)
    assert sorted(fds.path.parent.iterdir()) == before


def test_results_with_no_usable_quantity_say_which_slice_to_add(fds):
    fds.mesh((0, 10, 0, 5, 0, 6))
    fds.slice("VELOCITY", "m/s", lambda *_: 1.0)
    fds.slice("SOOT VISIBILITY", "m", front, z=0.5)
    with pytest.raises(evacdesk.InputError, match=r"fire.smv: .*&SLCF PBZ=2, QUANTITY='VISIBILITY'"):
        evacdesk.fire(network(A=(4, 2)), fire=fds.save())


def test_the_inputs_visibility_factor_is_undone(fds):
    fds.mesh((0, 10, 0, 5, 0, 3))
    fds.slice("SOOT VISIBILITY", "m", lambda t, *_: 20.0 if t >= 40 else 30.0)
    fds.path.with_suffix(".fds").write_text("&MISC VISIBILITY_FACTOR = 8. /")
    found = evacdesk.fire(network(A=(4, 2)), fire=fds.save(), limit={"visibility": 8})
    assert asets(found) == {"A": 40}


def two_rooms():
    draft = Draft("Two rooms")
    draft.room("West", "office", (0, 0, 5, 5), 4)
    draft.room("East", "office", (5, 0, 30, 5), 4)
    draft.door((5, 2.5))
    draft.exit((30, 2.5), 1.0)
    return draft.project


def by_name(document):
    return {place["name"]: (place["aset"], place["criterion"], place["covered"]) for place in document["places"]}


def test_a_room_fails_with_its_first_sample_unless_a_share_is_spared_and_is_not_covered_by_half(fds):
    fds.mesh((0, 15, 0, 5, 0, 3))
    fds.slice("SOOT VISIBILITY", "m", front, in_cells=True)
    found = by_name(evacdesk.fire(two_rooms(), fire=fds.save()))
    assert found == {"West": (2, "visibility", True), "East": (28, "visibility", False)}
    assert by_name(evacdesk.fire(two_rooms(), fire=fds.path, limit={"spared_share": "50%"}))["West"][0] == 14


def test_devices_speak_for_their_rooms(fds):
    fds.mesh((0, 30, 0, 5, 0, 3))
    fds.device("V1", "VISIBILITY", "m", (2, 2, 2), lambda t: 30.0)
    fds.device("gas", "VOLUME FRACTION", "mol/mol", (2, 2, 2), lambda t: 0.01)
    fds.device("V2", "VISIBILITY", "m", (20, 2, 1.8), lambda t: 30 - t / 2)
    fds.device("ceiling", "TEMPERATURE", "C", (20, 2, 2.9), lambda t: 500)
    fds.device("layer", "LAYER HEIGHT", "m", (20, 2, 1.5), lambda t: 3 - t / 50)
    fds.path.with_suffix(".fds").write_text("&DEVC ID='gas', QUANTITY='VOLUME FRACTION', SPEC_ID='CARBON MONOXIDE' /")
    found = by_name(evacdesk.fire(two_rooms(), fire=fds.save()))
    assert found == {"West": (pytest.approx(46.7, abs=0.1), "toxic_dose", True), "East": (42, "visibility", True)}
    assert by_name(evacdesk.fire(two_rooms(), fire=fds.path, criteria="clear-layer"))["East"][:2] == (
        26,
        "layer_height",
    )


ROOMS = {
    "living room": lambda t: {"K": t / 101, "HGT": 3 - t / 45},
    "Bath": lambda t: {"K": 0.2},
    "Attic": lambda t: {"T": 400, "HGT": 2.5},
}


@pytest.mark.parametrize("version", [7, 8])
@pytest.mark.parametrize("saved", [str, lambda text: "Run 4\n\n" + text.replace(",", ";").replace(".", ",")])
def test_both_versions_of_cfast_give_the_same_times(tmp_path, version, saved):
    (path := tmp_path / "a_compartments.csv").write_text(saved(cfast_text(ROOMS, TIMES, version)))
    project = network(**{"Living Room": (1, 1), "Bath": (2, 2), "Loft": (3, 3)})
    found = evacdesk.fire(project, fire=path)
    assert asets(found) == {"Living Room": 46, "Bath": None}
    assert "match no single place, so their conditions are not used: Attic" in messages(found)
    assert evacdesk.fire(project, fire=path, fire_room={"attic": "Loft"})["places"][2]["criterion"] == "radiation"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text.replace("1/m", "furlong"), 'the unit of column ULOD_1 is "furlong"'),
        (lambda text: text.replace("2.00000E+00,", "soon,", 1), "line 6: 'soon' is not a number"),
        (lambda text: text.replace("living room", "x").replace("Bath", "y"), "no room of .* reach 100 s"),
    ],
)
def test_cfast_results_that_cannot_be_used_are_refused_with_the_cause(tmp_path, change, cause):
    (path := tmp_path / "a_compartments.csv").write_text(change(cfast_text(ROOMS, TIMES, 7)))
    with pytest.raises(evacdesk.InputError, match=cause):
        evacdesk.fire(network(Bath=(2, 2)), fire=path)


def test_a_project_opens_without_its_results_and_a_last_row_that_is_cut_is_left_out(tmp_path):
    (path := tmp_path / "a_compartments.csv").write_text(cfast_text(ROOMS, TIMES, 8)[:-40])
    evacdesk.save(evacdesk.edit(network(**{"Living Room": (1, 1)}), fire=path), tmp_path / "kept.evac")
    path.unlink()
    found = evacdesk.fire(evacdesk.load(tmp_path / "kept.evac"))
    assert (asets(found), found["until"]) == ({"Living Room": 46}, 98)
    assert "a_compartments.csv is cut short. The results reach 98 s" in messages(found)
