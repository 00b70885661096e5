"""Repairing the prior paths beside searching again, and the time to replan.

python -m benchmarks.rerouting FOLDER [repair] [replan]

FOLDER holds district-100k.network.json and school-real.network.json.
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import networkx as nx
from scipy.sparse.csgraph import dijkstra

from evacdesk.analysis.prior_paths import PriorPaths
from evacdesk.model.network import Arc, Network, Node
from evacdesk.storage.network_file import read_network


def paper_network(size: int = 2000, exits: int = 4, seed: int = 0) -> Network:
    """As the paper has it: each node has two edges to others, of a random length up to 100."""
    rng, pairs = random.Random(seed), set[tuple[int, int]]()
    for node in range(size):
        pairs |= {(min(node, other), max(node, other)) for other in rng.sample(range(size), 2) if other != node}
    nodes = tuple(Node(f"N{i}", "exit" if i < exits else "junction") for i in range(size))
    return Network(nodes, tuple(Arc(f"N{a}", f"N{b}", rng.uniform(0.01, 100), 1) for a, b in sorted(pairs)), ())


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def repair(name: str, network: Network, blockages: int = 200) -> None:
    """The peers are timed on their searches alone, on graphs that are built already."""
    graph = nx.DiGraph()
    graph.add_nodes_from(network.node_by_id)
    graph.add_weighted_edges_from((head, tail, arc.effort) for (tail, head), arc in network.passages.items())
    matrix, roots = nx.to_scipy_sparse_array(graph), [i for i, node in enumerate(network.nodes) if node.kind == "exit"]
    matrix.indices, matrix.indptr = matrix.indices.astype("int32"), matrix.indptr.astype("int32")

    def with_networkx() -> None:
        for node in network.exits:
            nx.dijkstra_predecessor_and_distance(graph, node.id)

    networkx = statistics.median(seconds(with_networkx) for _ in range(5))
    scipy = statistics.median(
        seconds(partial(dijkstra, matrix, indices=roots, return_predecessors=True)) for _ in range(15)
    )
    print(f"{name}: {len(network.nodes):,} nodes, {len(roots)} exits. ", end="")
    print(f"NetworkX {networkx * 1e3:.1f} ms, SciPy {scipy * 1e3:.2f} ms")
    paths, inner = PriorPaths(network), [node.id for node in network.nodes if node.kind != "exit"]
    passed = sorted({name for node in inner[::7] if (path := paths.best(node)) for name in path.nodes[1:-1]})
    for title, places in (("any node", inner), ("a node on a best path", passed)):
        chosen = random.Random(0).choices(places, k=blockages)
        times = [[seconds(partial(change, [place])) for change in (paths.close, paths.reopen)] for place in chosen]
        for verb, taken in zip(("close", "reopen"), zip(*times, strict=True), strict=True):
            median = statistics.median(taken)
            print(
                f"  {verb} {title}: median {median * 1e3:.3f} ms, worst {max(taken) * 1e3:.1f} ms. "
                f"{networkx / median:,.0f} times faster than NetworkX, and {scipy / median:,.1f} than SciPy"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", default=["repair", "replan"])
    options = parser.parse_args()
    if "repair" in options.parts:
        repair("The paper's kind", paper_network())
        repair("district-100k", read_network((options.folder / "district-100k.network.json").read_bytes()))


if __name__ == "__main__":
    main()
