"""Files that are too large, too deep or not files at all are refused before the work begins."""

import io
import json
import os
import struct
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from evacdesk.model.network import Arc, Group, Network, Node
from evacdesk.planning.solve import solve
from evacdesk.storage.network_file import read_network
from evacdesk.support import limits
from evacdesk.support.errors import InputError
from evacdesk.support.processes.worker import IN_WORKER
from tests.fuzzing.samples import NETWORK, SAMPLES, zipped

SHEET = "xl/worksheets/sheet1.xml"
ENTITY = b'<!DOCTYPE a [<!ENTITY a "ha">]>'


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setenv(IN_WORKER, "1")


def swapped(old, new):
    return lambda content: content.replace(old, new, 1)


def inside(name, change):
    def repacked(content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {member: archive.read(member) for member in archive.namelist()}
        return zipped(members | {name: change(members[name])})

    return repacked


def stating(size):
    """An archive whose one member is said to be of this size."""
    return lambda _: zipped({"project.json": b" " * 7777}).replace(struct.pack("<I", 7777), struct.pack("<I", size))


def after_cells(xml):
    return inside(SHEET, swapped(b"</sheetData>", xml))


FAR_CELLS = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (row, row) for row in range(20, 700))
NESTED_WKT = b'"' + b"GEOMETRYCOLLECTION(" * 100_000 + b"POLYGON"
REFUSED = [
    ("project.evac", stating(2000 * limits.MB), "unpacks to more than the limit of 1,024 MB"),
    ("model.ifc", stating(500 * limits.MB), "200 times its packed size"),
    ("network.xlsx", stating(101 * limits.MB), "unpacks to more than the limit of 100 MB"),
    ("project.evac", stating(10), "archive is damaged"),
    ("project.evac", lambda _: zipped({"project.json": b"{}"}, zipfile.ZIP_BZIP2), "packed in an unusual way"),
    ("model.ifc", lambda _: zipped(dict.fromkeys(map(str, range(10_001)), b""), zipfile.ZIP_STORED), "10,000 files"),
    ("project.evac", inside("project.json", swapped(b'"POLYGON', NESTED_WKT)), r"not an outline.*spaces\[0\]"),
    ("network.xlsx", after_cells(b'</sheetData><mergeCells><mergeCell ref="A9:XFD999999"/></mergeCells>'), "merged"),
    ("network.xlsx", after_cells(FAR_CELLS + b"</sheetData>"), "10,000,000 cells"),
    ("network.xlsx", inside(SHEET, lambda xml: ENTITY + xml), "XML entities"),
    ("cells.gml", lambda xml: ENTITY + xml, "XML entities"),
    ("cells.gml", lambda _: b"<a>" * 101 + b"</a>" * 101, "100 levels"),
    ("site.network.json", lambda _: b"[" * 101 + b"]" * 101, "100 levels"),
    ("rooms.geojson", lambda _: b"[" * 100_000, "100 levels"),
    ("rules.toml", lambda _: b"a = " + b"[" * 5000, "100 levels"),
    ("network.csv", lambda text: text + b"a\n" * 2_000_000, "2,000,000 rows"),
    ("site.network.json", swapped(b'"size": 12', b'"size": 1000000000'), r"groups\[0\].*2,000,000 people"),
    ("site.network.json", swapped(b'"length": 12', b'"length": ' + b"9" * 5000), r"arcs\[2\].*ordinary size"),
    ("site.network.json", swapped(b'"length": 12', b'"length": 1e9'), "arc R2 to E1 would take group G3 more than"),
    ("site.network.json", swapped(b"Main office", b"Main \\ud83d"), r"line 12, column 18.*half of a character"),
    ("site.network.json", swapped(b'"size": 12', b'"size": 12, "size": 2'), '"size" is given twice.*id "G1"'),
    ("site.network.json", swapped(b'"version": 1', b'"version": NaN'), "must be a number from 1 up"),
    ("assumptions.toml", swapped(b"1.1", b"9" * 5000), "line 2: a number has too many digits"),
    ("occupants.csv", swapped(b",25", b",25000000"), "line 2.*2,000,000 people"),
    ("network.xlsx", inside(SHEET, swapped(b"<v>8.5<", b"<v>" + b"9" * 400 + b"<")), "row 3"),
    ("indoor.geojson", lambda text: text.replace(b"[2.36,", b"[1.8,", 1), "room .* spans more than.*5,000 m"),
    ("project.evac", inside("project.json", swapped(b'"depth":', b'"depth":100000')), "door .* spans more than"),
    ("cells.gml", swapped(b"0.0 3.0 3<", b"0.0 3.0 -1e9<"), "stair from .* rises more than"),
    (
        "model.ifc",
        swapped(b"PLACEMENT3D(", b"PLACEMENT3D(#9999"),
        r"line \d+ has 9999#",
    ),
]


@pytest.mark.parametrize(("name", "change", "cause"), REFUSED, ids=[f"{case[0]}: {case[2]}" for case in REFUSED])
def test_a_file_past_a_limit_is_refused_with_the_cause(tmp_path, name, change, cause):
    (path := tmp_path / name).write_bytes(change(SAMPLES[name].content()))
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        SAMPLES[name].read(path)


@pytest.mark.skipif(os.name != "posix", reason="needs sparse files, pipes and /dev/zero")
@pytest.mark.parametrize("name", SAMPLES)
def test_what_is_huge_or_not_a_file_is_never_read(tmp_path, name):
    def sparse(path):
        with path.open("wb") as stream:
            stream.truncate(limits.MODEL.most + 1)

    for make, cause, remove in (
        (sparse, r"limit of [\d,]+ MB", Path.unlink),
        (os.mkfifo, "a device or a pipe", Path.unlink),
        (lambda path: path.symlink_to("/dev/zero"), "a device or a pipe", Path.unlink),
        (Path.mkdir, "a folder", Path.rmdir),
    ):
        make(path := tmp_path / name)
        with pytest.raises(InputError, match=f"{name}: .*{cause}"):
            SAMPLES[name].read(path)
        remove(path)


def test_people_are_limited_in_all_and_not_only_by_group():
    half = Group("A", "R", limits.PEOPLE.most // 2, 1.0)
    assert Network((Node("R"),), (), (half, replace(half, id="B"))).people == limits.PEOPLE.most
    with pytest.raises(InputError, match="the network has more than the limit of 2,000,000 people"):
        Network((Node("R"),), (), (half, replace(half, id="B", size=half.size + 1)))


def test_nodes_are_counted_before_any_is_read():
    with pytest.raises(InputError, match="500,000 nodes"):
        read_network(json.dumps(NETWORK | {"nodes": [0] * (limits.NODES.most + 1)}).encode())


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[2] / "docs" / "reference" / "limits.md").read_text("utf-8")
    assert [str(x) for x in vars(limits).values() if isinstance(x, limits.Limit) and str(x) not in manual] == []


def test_an_endless_wait_points_to_the_capacities():
    nodes, groups = (Node("R"), Node("E", "exit", capacity=1e-6)), tuple(Group(name, "R", 2000, 1.0) for name in "AB")
    with pytest.raises(InputError, match=r"group . would wait .* Check the capacities"):
        solve(Network(nodes, (Arc("R", "E", 5, 2),), groups), "nearest")
