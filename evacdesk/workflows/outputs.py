"""Writing exports. The file's ending chooses the format."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from evacdesk.analysis.result import Result
from evacdesk.errors import InputError
from evacdesk.network.case import Case
from evacdesk.storage import json_text, network_file
from evacdesk.storage.files import write_atomically

Writer = TypeVar("Writer")


def _network_bytes(case: Case) -> bytes:
    return json_text.dump(network_file.network_document(case.network)).encode()


EXPORTS: dict[str, Callable[[Case], bytes]] = {network_file.SUFFIX: _network_bytes}


def writer_for(path: Path, writers: Mapping[str, Writer]) -> Writer:
    for suffix, writer in writers.items():
        if path.name.lower().endswith(suffix):
            return writer
    raise InputError(f"{path}: evacdesk does not write this kind of file here. End the name in {' or '.join(writers)}")


def write_export(case: Case, path: Path) -> None:
    write_atomically(path, writer_for(path, EXPORTS)(case))


def write_plan(result: Result, path: Path) -> None:
    write_atomically(path, json_text.dump(result.as_dict()).encode())
