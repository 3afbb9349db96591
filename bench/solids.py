"""The parts of bench/run that measure the solver of solids."""
import itertools
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from programs import ROOT, Run, Tree, run
from workloads import Array, input_file

BAR: Path = ROOT / "tests/reference/undercut-bar.toml"
# The peer's element size in metres, and an accuracy in cents with which our error is no larger.
PEER_SIZE_M: float = 0.005
BAR_ACCURACY_CENTS: float = 10

SHELL_RADIUS_M: float = 0.1
SHELL_THICKNESS_M: float = 0.001
SHELL_LENGTH_M: float = 0.14
# Around and along. The second gives ten times the unknowns of the first.
SHELL_DIVISIONS: tuple[tuple[int, int], ...] = ((32, 5), (104, 17))


class ModesAlone(NamedTuple):
    job: Run
    unknowns: int
    degree: int
    frequencies_hz: Array


def modes_alone(tree: Tree, model: Path, flag: str = "--solid") -> ModesAlone:
    """With reading, meshing and the error estimate, but without the air and the database."""
    job: Run = tree.run("solver_bench", flag, model)
    unknowns, degree, *frequencies = job.output.split()
    return ModesAlone(job, int(unknowns), int(degree), np.array(frequencies, float))


def largest_error_percent(frequencies_hz: ArrayLike) -> float:
    converged_hz: Array = np.loadtxt(BAR.with_name("undercut-bar-converged.csv"), delimiter=",", skiprows=1)[:, 1]
    return float(100 * abs(np.array(frequencies_hz, float) / converged_hz - 1).max())


def bar(tree: Tree) -> Iterator[str]:
    peer: Run = run(sys.executable, ROOT / "bench/step_reference.py", BAR, "--size", PEER_SIZE_M)
    peer_percent: float = largest_error_percent(np.loadtxt(peer.output.splitlines()[1:], delimiter=",")[:, 1])
    yield f"CalculiX, with cells of {1000 * PEER_SIZE_M:g} mm: {peer.seconds:.1f} s, largest error {peer_percent:.2f}%"
    model: Path = input_file(BAR.name)
    model.write_text(BAR.read_text().replace("[modes]", f"[modes]\naccuracy = {BAR_ACCURACY_CENTS}")
                     .replace('"undercut-bar.step"', f"'{BAR.with_suffix('.step')}'"))
    whole: Run = tree.solve(model)
    own_percent: float = largest_error_percent(tree.frequencies_hz(model))
    yield f"`chladni solve`, with an accuracy of {BAR_ACCURACY_CENTS:g} cents: {whole.seconds:.1f} s"
    yield f"its largest error: {own_percent:.2f}% (target: {peer_percent:.2f}% or less)"
    yield f"`chladni solve` against CalculiX: {peer.seconds / whole.seconds:.1f} times as fast (target: 10 or more)"
    alone: ModesAlone = modes_alone(tree, model)
    yield f"the modes without the air: {alone.job.seconds:.1f} s, {alone.unknowns} unknowns of degree {alone.degree}"
    yield f"those against CalculiX: {peer.seconds / alone.job.seconds:.1f} times as fast (target: 10 or more)"


def shell_model(around: int, along: int) -> Path:
    """A free steel tube, as an Abaqus mesh with one layer of ten-node tetrahedra, six to a brick."""
    shape: tuple[int, int, int] = (3, 2 * around, 2 * along + 1)
    through, turn, level = np.indices(shape).reshape(3, -1)
    radii_m: Array = SHELL_RADIUS_M + SHELL_THICKNESS_M * (through - 1) / 2
    nodes_m: Array = np.transpose([radii_m * np.cos(np.pi * turn / around), radii_m * np.sin(np.pi * turn / around),
                                   SHELL_LENGTH_M * level / (2 * along)])
    origins: NDArray[np.int64] = 2 * np.indices((1, around, along)).reshape(3, -1, 1)
    cells: list[list[int]] = []
    for axes in itertools.permutations(range(3)):
        # Kuhn's tetrahedra each follow one path along the brick's edges.
        corners: NDArray[np.int64] = np.cumsum([[0, 0, 0], *2 * np.eye(3, dtype=int)[list(axes)]], axis=0)
        if np.linalg.det(corners[1:]) < 0:
            corners = corners[[0, 2, 1, 3]]
        steps: NDArray[np.int64] = (corners[[0, 1, 2, 3, 0, 1, 2, 0, 1, 2]]
                                    + corners[[0, 1, 2, 3, 1, 2, 0, 3, 3, 3]]) // 2
        cells += (1 + np.ravel_multi_index(tuple(origins + steps.T[:, None]), shape, mode="wrap")).tolist()
    mesh: Path = input_file(f"shell-{around}.inp")
    mesh.write_text("\n".join([
        "*NODE", *(f"{number},{x:.12g},{y:.12g},{z:.12g}" for number, (x, y, z) in enumerate(nodes_m, 1)),
        "*ELEMENT,TYPE=C3D10", *(",".join(map(str, [number, *cell])) for number, cell in enumerate(cells, 1)), ""]))
    model: Path = mesh.with_suffix(".toml")
    model.write_text(f'[body]\nkind = "solid"\nshape = {{ file = "{mesh.name}", units = "m" }}\nmaterial = "steel"\n'
                     "[modes]\ncount = 20\n")
    return model


def shell(tree: Tree) -> Iterator[str]:
    # Rayleigh's inextensional mode with two waves around, for the built-in steel.
    lowest_hz: float = (6 / np.sqrt(5) * SHELL_THICKNESS_M / SHELL_RADIUS_M ** 2
                        * np.sqrt(200e9 / (12 * 0.91 * 7850)) / (2 * np.pi))
    small, large = solves = [modes_alone(tree, shell_model(*divisions), "--cubic") for divisions in SHELL_DIVISIONS]
    for one in solves:
        yield (f"{one.unknowns} unknowns of degree {one.degree}: {one.job.seconds:.1f} s, {one.job.gigabytes:.2f} GB, "
               f"lowest mode {100 * (one.frequencies_hz[0] / lowest_hz - 1):+.2f}% from Rayleigh's formula")
    yield f"unknowns: {large.unknowns / small.unknowns:.2f} times as many (target: 10 or more)"
    yield f"time: {large.job.seconds / small.job.seconds:.1f} times as long (target: 30 or less)"
    yield f"memory: {large.job.gigabytes / small.job.gigabytes:.1f} times as much (target: 15 or less)"
