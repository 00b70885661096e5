"""Writing reports. The file's ending chooses the format."""

from collections.abc import Callable
from pathlib import Path

from evacdesk.analysis.result import Result
from evacdesk.network.case import Case
from evacdesk.reports.contents import build_report
from evacdesk.reports.document import Report
from evacdesk.reports.materials import Materials
from evacdesk.reports.pdf import pdf_bytes
from evacdesk.storage.files import write_atomically
from evacdesk.workflows.outputs import writer_for

WRITERS: dict[str, Callable[[Report], bytes]] = {".pdf": pdf_bytes}


def write_document(report: Report, path: Path) -> list[str]:
    """Returns warnings for the user, as of a missing font."""
    write_atomically(path, writer_for(path, WRITERS)(report))
    return []


def write_report(case: Case, result: Result, path: Path) -> list[str]:
    return write_document(build_report(Materials(case, result)), path)
