"""Measures Chladni against its peers and its targets, in one run. Start it through bench/run."""
import argparse
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse import linalg

import solids
import workloads
from air import air
from programs import BENCHES, ROOT, Run, Tree, run
from results import Row, machine, parse, print_table, with_table
from workloads import BELL, BOARD, EXAMPLES, GRAND, Array

# A part yields lines in the form that results.py describes.
Part = Callable[[Tree], Iterator[str]]


def solid_error(frequencies_hz: ArrayLike, model: Path) -> str:
    solid_hz: Array = np.loadtxt(model.with_suffix(".csv"), delimiter=",", skiprows=1)[:, 1]
    errors: Array = 100 * (np.array(frequencies_hz, float) / solid_hz - 1)
    return f"{errors.min():+.2f}% to {errors.max():+.2f}% from the fine solid"


def against_calculix(model: Path, seconds: float, least_ratio: int, *mesh: object) -> Iterator[str]:
    peer: Run = run(sys.executable, ROOT / "bench/solid_reference.py", model, *mesh)
    frequencies_hz: Array = np.loadtxt(peer.output.splitlines()[1:], delimiter=",")[:, 1]
    yield f"CalculiX: {peer.seconds:.0f} s, {solid_error(frequencies_hz, model)}"
    yield f"Chladni against CalculiX: {peer.seconds / seconds:.1f} times as fast (target: {least_ratio} or more)"


def board(tree: Tree) -> Iterator[str]:
    seconds: float = tree.solve_once(BOARD).seconds
    yield f"Chladni: {seconds:.1f} s, {solid_error(tree.frequencies_hz(BOARD), BOARD)}"
    yield from against_calculix(BOARD, seconds, 10, "--size", 0.04)


def eigensolver(tree: Tree) -> Iterator[str]:
    with tempfile.NamedTemporaryFile() as file:
        # For 50 modes and for 500: the count, the seconds and the last eigenvalue.
        timings: Array = np.loadtxt(tree.run("solver_bench", BOARD, file.name).output.splitlines())
        records: NDArray[np.void] = np.fromfile(file.name, [("row", "i4"), ("column", "i4"), ("value", "f8")])
    (_, few_s, _), (_, many_s, last_value) = timings
    size: int = records["row"].max() + 1
    half: sparse.csc_matrix = sparse.csc_matrix((records["value"], (records["row"], records["column"])), (size, size))
    matrix: sparse.csc_matrix = (half + half.T - sparse.diags(half.diagonal())).tocsc()
    yield f"Chladni, 500 modes of {size} unknowns: {many_s:.1f} s"
    yield f"500 modes against 50: {many_s / few_s:.1f} times as long (target: 12 or less)"
    start: float = time.perf_counter()
    values: Array = linalg.eigsh(matrix, 500, sigma=0, tol=1e-6)[0]
    peer_s: float = time.perf_counter() - start
    yield f"eigsh: {peer_s:.0f} s, and its last eigenvalue differs by {abs(last_value / values.max() - 1):.0e}"
    yield f"Chladni against eigsh: {peer_s / many_s:.1f} times as fast (target: 5 or more)"


def lanczos(tree: Tree) -> Iterator[str]:
    models: list[Path] = [BELL, BOARD.with_stem("bare-board"), EXAMPLES / "violin.toml"]
    yield from tree.run("solver_bench", "--lanczos", *models).output.splitlines()


def bell(tree: Tree) -> Iterator[str]:
    alone: Run = tree.run("solver_bench", BELL)
    yield f"Chladni, without radiation: {alone.seconds:.2f} s, {solid_error(np.loadtxt(alone.output.split()), BELL)}"
    yield from against_calculix(BELL, alone.seconds, 50, "--size", 0.03, "--sectors", 32)
    yield f"Chladni, with radiation: {tree.solve_once(BELL).seconds:.1f} s"
    model: Path = workloads.bell_10k()
    wide: Run = tree.solve_once(model)
    yield (f"{len(tree.frequencies_hz(model))} modes to 10 kHz, with radiation: "
           f"{wide.seconds:.0f} s (target: about 60 s), {wide.gigabytes:.1f} GB")


def solve_grand(tree: Tree, model: Path, target_s: int, target_gb: int) -> Iterator[str]:
    solved: Run = tree.solve_once(model)
    yield f"solving {len(tree.frequencies_hz(model))} modes: {solved.seconds:.0f} s (target: about {target_s} s)"
    yield f"its memory: {solved.gigabytes:.1f} GB (target: about {target_gb} GB)"
    again: Run = tree.run("chladni", "solve", model, "-o", tree.database(model))
    yield f"solving again, with the modes reused: {again.seconds:.0f} s"


def grand(tree: Tree) -> Iterator[str]:
    yield from solve_grand(tree, GRAND, 180, 4)
    yield f"modal density below 1.1 kHz: {sum(hz < 1100 for hz in tree.frequencies_hz(GRAND)) / 1100:.3f} modes/Hz"
    times_s: list[float] = [tree.run("chladni", "info", tree.database(GRAND)).seconds for _ in range(21)]
    yield f"`chladni info`: {1000 * statistics.median(times_s):.0f} ms (target: under 50 ms)"


def runtime(tree: Tree) -> Iterator[str]:
    yield from tree.run("runtime_bench", tree.database(GRAND)).output.splitlines()


def solve_and_play(tree: Tree, bench: str, examples: tuple[str, ...]) -> Iterator[str]:
    for name in examples:
        model: Path = EXAMPLES / f"{name}.toml"
        yield f"solving `{model.name}`: {tree.solve_once(model).seconds:.0f} s, {len(tree.frequencies_hz(model))} modes"
        yield from tree.run(bench, tree.database(model)).output.splitlines()


def analysis(tree: Tree) -> Iterator[str]:
    times_s: list[float] = []
    for length_s in (4, 40):
        sound: Path = workloads.recording(length_s)
        runs: list[Run] = [tree.run("chladni", "analyze", sound, "--json") for _ in range(3)]
        times_s.append(statistics.median(one.seconds for one in runs))
        yield (f"a recording of {length_s} s: {times_s[-1] / length_s:.2f} of its length (target: under 1), "
               f"{len(json.loads(runs[0].output)['modes'])} of {workloads.PARTIALS} partials found")
    yield f"40 s against 4 s: {times_s[1] / times_s[0]:.1f} times as long (target: 12 or less)"


def size(tree: Tree) -> Iterator[str]:
    def cost(job: Run) -> str:
        return f"{job.seconds:.1f} s, {1000 * job.gigabytes:.0f} MB"

    for what, model in workloads.plates_by_size().items():
        yield f"solving {what}: {cost(tree.solve_once(model))}"
    for length_s in (30, 300):
        words: list[object] = ["--note", "A3", "--seconds", length_s, "-o", tree.results / "size.wav"]
        rendered: Run = tree.run("chladni", "render", tree.database(workloads.plate()), *words)
        yield f"rendering {length_s} s: {cost(rendered)}"


# The quick parts come first, so that a run that is cut short leaves the most. `size` leads, because a program's memory
# never reads lower than the most that this script has held.
PARTS: dict[str, Part] = {
    "size": size,
    "analysis": analysis,
    "lutes": lambda tree: solve_and_play(tree, "lute_bench", workloads.LUTES),
    "air": air,
    "struck": lambda tree: solve_and_play(tree, "struck_bench", workloads.STRUCK),
    "lanczos": lanczos,
    "bar": solids.bar,
    "shell": solids.shell,
    "grand": grand,
    "runtime": runtime,
    "bell": bell,
    "board": board,
    "eigensolver": eigensolver,
    "grand-10k": lambda tree: solve_grand(tree, workloads.grand_10k(), 900, 12)}


def main() -> None:
    parser: argparse.ArgumentParser = argparse.ArgumentParser(
        prog="bench/run", description=__doc__, epilog='"bench/run against" compares with another revision.')
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--page", type=Path, help="also write each part's table into this page, as the part ends")
    arguments: argparse.Namespace = parser.parse_intermixed_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(unknown)}")
    tree: Tree = Tree(ROOT, ROOT / "build/bench")
    tree.build("chladni", *BENCHES)
    print(machine())
    for name in arguments.parts or PARTS:
        rows: list[Row] = print_table(name, map(parse, PARTS[name](tree)))
        if arguments.page:
            arguments.page.write_text(with_table(arguments.page.read_text(), name, rows, machine()))


if __name__ == "__main__":
    main()
