"""The `.network.json` exchange format."""

from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TypeVar, get_args

import msgspec

from evacdesk.model.finding import Finding
from evacdesk.model.lift import Lift
from evacdesk.model.network import Arc, ArcKind, Group, Network, Node, NodeKind
from evacdesk.model.staff import Assistance, Equipment, Staging, Team
from evacdesk.storage import file_kinds, json_text
from evacdesk.storage.exchange import LONGEST_KEY, fields_by_key, in_file_terms, key_of, refuse_misspelling
from evacdesk.storage.safe_writing import write_atomically
from evacdesk.support import limits, wording
from evacdesk.support.errors import InputError

FORMAT = "evacdesk-network"
VERSION = 1
SUFFIX = ".network.json"

MOST_NAMED = 50
_TOP_KEYS = {"format", "version", "written_by", "nodes", "arcs", "groups", "staff", "equipment", "lifts", "staging"}
_NAME_KEYS = {"id", "from", "to", "node", "floor", "name", "discharge"}
_AID_KEYS = ("staff", "equipment", "lifts")
_MISSPELT = 0.8  # ignoring "oneway" or "Closed" would route people where they cannot go

Part = TypeVar("Part", Node, Arc, Group, Team, Equipment, Lift)


def read_network(content: bytes, findings: list[Finding] | None = None) -> Network:
    """Read the file, and add to `findings` a warning that names each field that was not read."""
    document = json_text.parse(content, FORMAT, VERSION)
    unknown = {key: "the top of the file" for key in document if key not in _TOP_KEYS}
    for key in unknown:
        refuse_misspelling(key, (known for known in _AID_KEYS if known not in document), _MISSPELT)
    document = {key: [] for key in _AID_KEYS} | {key: value for key, value in document.items() if value is not None}
    network = Network(
        _read_parts(document, "nodes", Node, limits.NODES, unknown),
        _read_parts(document, "arcs", Arc, limits.ARCS, unknown),
        _read_parts(document, "groups", Group, limits.GROUPS, unknown),
        staff=_read_parts(document, "staff", Team, limits.GROUPS, unknown),
        equipment=_read_parts(document, "equipment", Equipment, limits.GROUPS, unknown),
        lifts=_read_parts(document, "lifts", Lift, limits.GROUPS, unknown),
        staging=_read_staging(document.get("staging", {})),
    )
    if unknown and findings is not None:
        named = wording.some(
            [f'"{key[:LONGEST_KEY]}" (first at {place})' for key, place in unknown.items()], MOST_NAMED
        )
        findings.append(Finding("warning", f"Not read, since a network file has no such field or value: {named}."))
    return network


def _read_staging(given: Any) -> Staging:
    try:
        return msgspec.convert(given, Staging, strict=False)
    except (msgspec.ValidationError, InputError) as error:
        raise InputError(f"staging: {in_file_terms(error)}") from None


def _read_parts(
    document: dict[str, Any], key: str, kind: type[Part], limit: limits.Limit, first_seen: dict[str, str]
) -> tuple[Part, ...]:
    items = document.get(key)
    if not isinstance(items, list):
        raise InputError(f'"{key}" must be a list')
    limit.check(len(items))
    field_of = fields_by_key(kind)
    decisive = [name for name in field_of if not (kind is Arc and name in ("kind", "element"))]
    own_keys: set[str] = set()
    parts = []
    for index, item in enumerate(items):
        try:
            if not isinstance(item, dict):
                raise InputError("it must be an object")
            for unknown in sorted(item.keys() - field_of.keys() - own_keys):
                refuse_misspelling(unknown, (known for known in decisive if known not in item), _MISSPELT)
                own_keys.add(unknown)
                first_seen.setdefault(unknown, f"{key}[{index}]")
            if kind is Arc and (foreign := _foreign_labels(item)):
                first_seen |= {name: f"{key}[{index}]" for name in foreign if name not in first_seen}
                item = {name: value for name, value in item.items() if name not in foreign}
            values = {field_of[k]: _tidy(k, v, kind) for k, v in item.items() if k in field_of and v is not None}
            parts.append(msgspec.convert(values, kind, strict=False))
        except (msgspec.ValidationError, InputError) as error:
            raise InputError(f"{key}[{index}]: {in_file_terms(error)}") from None
    return tuple(parts)


def _foreign_labels(arc: dict[str, Any]) -> list[str]:
    """List an arc's `kind` and `element` where they hold their writer's own values. Those are not refused."""
    fits = {
        "kind": arc.get("kind") in (None, *get_args(ArcKind)),
        "element": isinstance(arc.get("element"), str | None),
    }
    return [name for name, is_ours in fits.items() if not is_ours]


def _tidy(key: str, value: Any, part: type) -> Any:
    if key == "kind" and isinstance(value, str) and part is Node:
        if (kind := value.strip().lower()) not in get_args(NodeKind):
            raise InputError(f'kind "{value}" is not one of {", ".join(get_args(NodeKind))}')
        return kind
    if key == "assistance" and isinstance(value, dict):
        known = fields_by_key(Assistance)
        if stray := sorted(value.keys() - known.keys()):
            raise InputError(f'assistance has no field "{stray[0][:LONGEST_KEY]}". Use {", ".join(known)}')
    if key == "landings" and isinstance(value, list):
        return [_tidy("node", name, part) for name in value]
    if key == "riders" and isinstance(value, str):
        return value.strip().lower().replace("-", "_").replace(" ", "_")
    return str(value) if key in _NAME_KEYS and type(value) is int else value


def network_document(network: Network) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "nodes": [{"id": node.id, "kind": node.kind} | _given(node) for node in network.nodes],
        "arcs": [_given(arc) for arc in network.arcs],
        "groups": [_given(group) for group in network.groups],
        **{key: list(map(_given, parts)) for key in _AID_KEYS if (parts := getattr(network, key))},
        **({"staging": _given(network.staging)} if network.staging != Staging() else {}),
    }


def _given(part: Any) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    return {
        key_of(field.name): _given(value) if isinstance(value, Assistance) else value
        for field in fields(part)
        for value in [getattr(part, field.name)]
        if field.compare and (field.default is MISSING or value != field.default or isinstance(part, Lift))
    }


def save_network(network: Network, path: Path) -> None:
    """The format has no times for smoke, so each place is as slow as it ever gets."""
    document = network_document(network.in_worst_smoke())
    write_atomically(path, json_text.dump(document).encode(), file_kinds.NETWORK)
