"""The planners' quality and speed on the benchmark networks, as judged by an independent checker.

python -m benchmarks.planners [quality] [scale] [lp] [dijkstra] [published] [--release CHECKOUT]

With no arguments it prints the README's figure. With a checkout of an earlier release, it times that too.
"""

import argparse
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import networkx as nx

from benchmarks import checker
from benchmarks.expanded_lp import solve_lp
from benchmarks.networks import BUILDINGS, network_bytes
from evacdesk.model.network import Network
from evacdesk.model.open_room import OpenRoom
from evacdesk.model.plan import PlanOptions
from evacdesk.planning.published import time_equalised
from evacdesk.planning.registry import PLANNERS
from evacdesk.planning.solve import solve
from evacdesk.results.result import Result
from evacdesk.storage import network_file

LP_STEP, LP_SECONDS = 5.0, 900.0


RELEASE_RUN = """
import sys, time
import evacdesk
path, warm_up = sys.argv[1:]
evacdesk.plan(evacdesk.load(warm_up), effort="quick")
began = time.perf_counter()
print(evacdesk.plan(evacdesk.load(path))["total_time"], time.perf_counter() - began)
"""


def read(name: str) -> Network:
    return network_file.read_network(network_bytes(name))


def through_api(checkout: Path, name: str) -> tuple[float, float]:
    """Return the total time, and the seconds to read and plan, in a fresh process that has made one plan already."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{one}.network.json") for one in (name, "tower-mixed")]
        for path in paths:
            path.write_bytes(network_bytes(path.name.split(".")[0]))
        words = subprocess.check_output([sys.executable, "-c", RELEASE_RUN, *paths], cwd=checkout, text=True).split()
    return float(words[0]), float(words[1])


def release(options: argparse.Namespace) -> None:
    sums = [0.0, 0.0]
    for name in (*BUILDINGS, "district-100k"):
        (was, before), (time_out, now) = (
            through_api(one, name) for one in (options.release, Path(__file__).parents[1])
        )
        print(f"{name}: {was:.1f} s in {before:.1f} s before, {time_out:.1f} s in {now:.1f} s now", flush=True)
        sums = [sums[0] + before, sums[1] + now] if name in BUILDINGS else sums
    print(f"The buildings are planned {sums[0] / sums[1]:.1f} times as fast")


def timed(network: Network, effort: str) -> tuple[Result, float, float]:
    """With the seconds until the first checked plan with its bound, and until the end, bottlenecks included."""
    shown, began = [], time.perf_counter()
    result = solve(network, "quickest", PlanOptions(effort=effort), lambda _: shown.append(time.perf_counter()))
    return result, shown[0] - began, time.perf_counter() - began


def checked(result: Result) -> None:
    """A plan with a fault ends the run."""
    if faults := list(checker.faults(network_file.network_document(result.network), result.as_dict())):
        raise SystemExit(f"The checker refuses the plan: {faults[:3]}")


def judged(result: Result) -> float:
    """The checker's bound."""
    checked(result)
    return checker.lower_bound(network_file.network_document(result.network))


def shuffled(network: Network, seed: int) -> Network:
    """Another network of the same kind: the groups change places."""
    places = [group.node for group in network.groups]
    random.Random(seed).shuffle(places)
    return replace(network, groups=tuple(replace(g, node=n) for g, n in zip(network.groups, places, strict=True)))


def quality(options: argparse.Namespace) -> None:
    print("| Network | Time, s | Over the checker's bound | Own gap | First plan, s | Planning, s | `time-equalised` |")
    ratios = []
    for name in BUILDINGS:
        for seed in range(1, options.shuffles + 1) or [0]:
            network = shuffled(read(name), seed) if seed else read(name)
            result, first, seconds = timed(network, options.effort)
            bound, peer = judged(result), time_equalised.plan(network, PlanOptions()).total_time
            ratios.append(result.total_time / bound)
            print(
                f"| `{name}` | {result.total_time:,.1f} | {ratios[-1]:.3f} | {result.gap:.1%} | {first:.2f} "
                f"| {seconds:.1f} | {peer / bound:.2f} |",
                flush=True,
            )
    print(f"Over the checker's bound: mean {statistics.mean(ratios):.3f}, most {max(ratios):.3f}")


def in_own_process(options: argparse.Namespace, name: str) -> tuple[Result, float, float, float]:
    timed(read("tower-mixed"), "quick")
    return *timed(read(name), options.effort), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def scale(options: argparse.Namespace) -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        runs = {name: pool.submit(in_own_process, options, name).result() for name in ("district-10k", "district-100k")}
    for name, (result, first, seconds, megabytes) in runs.items():
        checked(result)  # the checker's own bound would take many minutes at this size
        print(
            f"{name}: gap {result.gap:.1%}, first plan in {first:.1f} s, all in {seconds:.1f} s and {megabytes:.0f} MB"
        )
    print(f"Ten times the size takes {runs['district-100k'][2] / runs['district-10k'][2]:.1f} times as long")


def lp(options: argparse.Namespace) -> None:
    result, _, seconds = timed(read("mall"), options.effort)
    peer, total = solve_lp(result.network, 1.02 * result.total_time, LP_STEP, LP_SECONDS)
    outcome = f"finds {total:.0f} s" if total else "is stopped unfinished"
    print(f"mall: HiGHS {outcome} after {peer:.0f} s, which is {peer / seconds:.0f} times our {seconds:.1f} s")


def dijkstra(options: argparse.Namespace) -> None:
    """Each starts from its own structure in memory. The planner's network is a fresh copy, with nothing cached."""
    network, graph = read("district-100k"), nx.DiGraph()
    graph.add_weighted_edges_from((b, a, arc.length / arc.speed_factor) for (a, b), arc in network.passages.items())
    exits, pairs = {node.id for node in network.open_exits}, []
    for _ in range(15):
        fresh = replace(network)
        ours = timeit.timeit(lambda fresh=fresh: time_equalised.plan(fresh, PlanOptions()), "gc.enable()", number=1)
        pairs.append((ours, timeit.timeit(lambda: nx.multi_source_dijkstra(graph, exits), "gc.enable()", number=1)))
    ours, peer = (statistics.median(column) for column in zip(*pairs, strict=True))
    print(f"district-100k: time-equalised takes {1000 * ours:.0f} ms, {ours / peer:.1f} times NetworkX's Dijkstra")


def mcte_in_own_process(options: argparse.Namespace) -> tuple[Result, float]:
    return solve(read("mall"), "mcte"), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def published(options: argparse.Namespace) -> None:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result, megabytes = pool.submit(mcte_in_own_process, options).result()
    print(f"mall: mcte takes {result.planning_seconds:.1f} s and {megabytes:.0f} MB")
    seconds = solve(OpenRoom(4096, 16).network(), "beme").planning_seconds
    print(f"4,096 people and 16 exits: beme takes {seconds:.2f} s, with the timetable")
    names = [name for name, planner in PLANNERS.items() if not planner.is_exact]
    print(f"Time over the checker's bound:\n| Network | {' | '.join(names)} |")
    for network in BUILDINGS[:6]:
        results = [solve(read(network), name) for name in names]
        for result in (result for result in results if not result.plan.stepping):
            checked(result)
        bound = judged(results[0])
        print(f"| `{network}` | {' | '.join(f'{result.total_time / bound:.2f}' for result in results)} |", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (quality, scale, lp, dijkstra, published)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--release", type=Path, metavar="CHECKOUT")
    parser.add_argument("parts", nargs="*", default=["quality"])
    parser.add_argument("--shuffles", type=int, default=0, help="judge this many shuffled copies of each building")
    parser.add_argument("--effort", default="normal")
    options = parser.parse_args()
    timed(read("tower-mixed"), "quick")  # so that loading and compiling are not timed
    for name in options.parts:
        parts[name](options)
    if options.release:
        release(options)


if __name__ == "__main__":
    main()
