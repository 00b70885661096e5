"""Read a fire model's results, by the ending of the file's name."""

from pathlib import Path

from evacdesk.importers.fire.cfast import read_cfast
from evacdesk.importers.fire.fds import read_fds
from evacdesk.model.fire import Fire, FirePlacement
from evacdesk.model.project import Project
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress, silent


def is_fds(path: Path) -> bool:
    return path.suffix.lower() == ".smv"


def read_fire(path: Path, project: Project, placement: FirePlacement, progress: Progress = silent) -> Fire:
    with naming(path):
        if is_fds(path):
            return read_fds(path.absolute(), project, placement, progress)
        if path.suffix.lower() != ".csv" or path.stem.lower().endswith("_devc"):
            raise InputError("choose FDS's .smv file, which lists its results, or CFAST's _compartments.csv")
        return read_cfast(path.absolute(), project, placement)
