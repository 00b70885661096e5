"""The FDS reader beside fdsreader, and its memory on large results.

python -m benchmarks.fire [FOLDER ...] [--gigabytes 5]

Each folder holds one FDS run. fdsreader must be installed. It gets a copy, since it unpickles and writes in the folder.
"""

import argparse
import resource
import shutil
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from evacdesk.importers.fire.fds import read_case
from evacdesk.importers.fire.reader import read_fire
from evacdesk.model.fire import FirePlacement
from evacdesk.workflows.opening import network_project
from reference_cases.fire_files import FdsFiles
from sample_buildings.drafting import Draft


def beside_fdsreader(folder: Path, points: int = 400) -> None:
    import fdsreader

    [path] = folder.glob("*.smv")
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(folder, copy, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.pickle"))
        Path(copy).chmod(0o700)
        slices = fdsreader.Simulation(copy).slices.filter_by_quantity("SOOT VISIBILITY")[0]
        values, axes = slices.to_global(masked=True, fill=np.nan, return_coordinates=True)
    rng = np.random.default_rng(0)
    cells = np.column_stack([rng.integers(len(axes[axis]), size=points) for axis in "xy"])
    spots = np.array([(axes["x"][i], axes["y"][j], 2.0) for i, j in cells])
    in_air = ~np.any([mesh.is_solid(spots) for mesh in read_case(path).meshes], axis=0)
    nodes = [{"id": str(number), "x": x, "y": y} for number, (x, y, _) in enumerate(spots[in_air].tolist())]
    project = network_project({"format": "evacdesk-network", "version": 1, "nodes": nodes, "arcs": [], "groups": []})
    theirs = values[:, cells[in_air, 0], cells[in_air, 1]]
    # FDS caps the visibility, and we read that cap as clear air.
    ours = 3 / np.maximum(read_fire(path, project, FirePlacement()).values("extinction"), 3 / np.nanmax(theirs))
    print(f"{folder.name}: {len(nodes)} points, {len(ours)} frames; visibility differs by at most ", end="")
    print(f"{np.nanmax(np.abs(ours / theirs - 1)):.1e} of fdsreader's")


def read_large(path: Path) -> str:
    draft = Draft("Hall")
    draft.room("Hall", "assembly", (0, 0, 100, 100), 100)
    draft.exit((50, 0), 2.0)
    began = time.perf_counter()
    fire = read_fire(path, draft.project, FirePlacement())
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    seconds = time.perf_counter() - began
    return f"{len(fire.points):,} samples of {len(fire.times)} frames in {seconds:.1f} s and {megabytes:.0f} MB"


def large(gigabytes: float) -> None:
    """Every one of the slices is needed."""
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        files = FdsFiles(Path(folder), range(round(gigabytes * 1e9 / (2 * 4 * 1001**2))))
        files.mesh((0, 100, 0, 100, 0, 3), cell=0.1)
        files.slice("SOOT VISIBILITY", "m", lambda time, x, y: x / (1 + time / 100))
        files.slice("TEMPERATURE", "C", lambda time, x, y: y + time / 100)
        print(f"{gigabytes:g} GB of slices: {pool.submit(read_large, files.save()).result()}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--gigabytes", type=float, default=5.0)
    options = parser.parse_args()
    for one in options.folders:
        beside_fdsreader(one)
    large(options.gigabytes)
