#!/usr/bin/python3
"""Measures Chladni against its peers, in one run. Start it through bench/run."""
import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
from scipy import sparse
from scipy.io import wavfile
from scipy.sparse import linalg

ROOT: Path = Path(__file__).resolve().parents[1]
PROGRAMS: Path = ROOT / "build/bin"
REFERENCE: Path = ROOT / "tests/reference"
RESULTS: Path = ROOT / "build/bench"


class Run(NamedTuple):
    seconds: float
    gigabytes: float
    output: str


def run(*words: object) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start: float = time.perf_counter()
        process = subprocess.Popen([str(word) for word in words], stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds: float = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            raise SystemExit(f"{words[0]} failed: {errors.read()}")
        return Run(seconds, usage.ru_maxrss * 1024 / 1e9, output.read())


def solve(model: Path, database: Path) -> tuple[Run, np.ndarray]:
    result: Run = run(PROGRAMS / "chladni", "solve", model, "-o", database, "--fresh")
    modes = json.loads(run(PROGRAMS / "chladni", "info", database, "--json").output)["modes"]
    return result, np.array([mode["frequency_hz"] for mode in modes])


def solid_error(frequencies: np.ndarray, name: str) -> str:
    solid: np.ndarray = np.loadtxt(REFERENCE / f"{name}.csv", delimiter=",", skiprows=1)[:, 1]
    errors: np.ndarray = 100 * (frequencies / solid - 1)
    return f"{errors.min():+.2f}% to {errors.max():+.2f}% from the fine solid"


def board() -> None:
    model: Path = REFERENCE / "ribbed-board.toml"
    ours, frequencies = solve(model, RESULTS / "ribbed-board.h5")
    peer: Run = run("/usr/bin/python3", ROOT / "bench/solid_reference.py", model, "--size", 0.04)
    theirs: np.ndarray = np.loadtxt(peer.output.splitlines()[1:], delimiter=",")[:, 1]
    print(f"Chladni: {ours.seconds:.1f} s, {solid_error(frequencies, 'ribbed-board')}")
    print(f"CalculiX: {peer.seconds:.0f} s, {solid_error(theirs, 'ribbed-board')}")
    print(f"{peer.seconds / ours.seconds:.1f} times as fast (target: 10 or more)")


def eigensolver() -> None:
    with tempfile.NamedTemporaryFile() as file:
        few, many = np.loadtxt(run(PROGRAMS / "solver_bench", REFERENCE / "ribbed-board.toml", file.name).output.splitlines())
        records: np.ndarray = np.fromfile(file.name, [("row", "i4"), ("column", "i4"), ("value", "f8")])
    size: int = records["row"].max() + 1
    half = sparse.csc_matrix((records["value"], (records["row"], records["column"])), (size, size))
    matrix = (half + half.T - sparse.diags(half.diagonal())).tocsc()
    start: float = time.perf_counter()
    values, _ = linalg.eigsh(matrix, 500, sigma=0, tol=1e-6)
    peer_s: float = time.perf_counter() - start
    print(f"{size} unknowns, 500 modes: Chladni {many[1]:.1f} s, eigsh {peer_s:.0f} s; "
          f"the last eigenvalues differ by {abs(many[2] / values.max() - 1):.0e}")
    print(f"{peer_s / many[1]:.1f} times as fast (target: 5 or more)")
    print(f"500 modes take {many[1] / few[1]:.1f} times as long as 50 (target: 12 or less)")


def solve_grand(top_hz: int, target: str) -> None:
    model: Path = RESULTS / f"grand-{top_hz}.toml"
    model.write_text((REFERENCE / "concert-grand.toml").read_text().replace("up_to = 5000", f"up_to = {top_hz}"))
    result, frequencies = solve(model, model.with_suffix(".h5"))
    print(f"{len(frequencies)} modes to {top_hz} Hz: {result.seconds:.0f} s, {result.gigabytes:.1f} GB (target: {target})")
    print(f"{np.sum(frequencies < 1100) / 1100:.3f} modes/Hz below 1.1 kHz (measured on an upright: about 0.06)")
    again: Run = run(PROGRAMS / "chladni", "solve", model, "-o", model.with_suffix(".h5"))
    print(f"again, reusing the modes: {again.seconds:.0f} s")


def grand() -> None:
    solve_grand(5000, "about 180 s and 4 GB")
    times: list[float] = [run(PROGRAMS / "chladni", "info", RESULTS / "grand-5000.h5").seconds for _ in range(21)]
    print(f"info: {1000 * statistics.median(times):.0f} ms (target: under 50)")


def runtime() -> None:
    database: Path = RESULTS / "grand-5000.h5"
    if not database.exists():
        solve(REFERENCE / "concert-grand.toml", database)
    print(run(PROGRAMS / "runtime_bench", database).output, end="")


def bell() -> None:
    model: Path = REFERENCE / "bell.toml"
    alone: Run = run(PROGRAMS / "solver_bench", model)
    whole, _ = solve(model, RESULTS / "bell.h5")
    peer: Run = run("/usr/bin/python3", ROOT / "bench/solid_reference.py", model, "--size", 0.03, "--sectors", 32)
    print(f"Chladni: {alone.seconds:.2f} s, {solid_error(np.loadtxt(alone.output.splitlines()), 'bell')}; {whole.seconds:.1f} s with radiation")
    print(f"CalculiX: {peer.seconds:.0f} s, {solid_error(np.loadtxt(peer.output.splitlines()[1:], delimiter=',')[:, 1], 'bell')}")
    print(f"{peer.seconds / alone.seconds:.0f} times as fast (target: 50 or more)")
    wide: Path = RESULTS / "bell-10k.toml"
    wide.write_text(model.read_text().replace("count = 60", "up_to = 10000"))
    result, frequencies = solve(wide, wide.with_suffix(".h5"))
    print(f"{len(frequencies)} modes to 10 kHz with radiation: {result.seconds:.0f} s, {result.gigabytes:.1f} GB (target: about 60 s)")


def struck() -> None:
    for name in ("carillon", "kit"):
        result, frequencies = solve(ROOT / f"examples/{name}.toml", RESULTS / f"{name}.h5")
        print(f"{name}.toml: {len(frequencies)} modes in {result.seconds:.0f} s")
        print(run(PROGRAMS / "struck_bench", RESULTS / f"{name}.h5").output, end="")


def lutes() -> None:
    for name in ("guitar", "bass", "violin"):
        result, frequencies = solve(ROOT / f"examples/{name}.toml", RESULTS / f"{name}.h5")
        print(f"{name}.toml: {len(frequencies)} modes in {result.seconds:.0f} s")
        print(run(PROGRAMS / "lute_bench", RESULTS / f"{name}.h5").output, end="")


def analysis() -> None:
    random: np.random.Generator = np.random.default_rng(1)
    partials: np.ndarray = np.transpose([np.geomspace(200, 8000, 40) * random.uniform(0.98, 1.02, 40), random.uniform(0.1, 1, 40)])
    took: list[float] = []
    for seconds in (4, 40):
        times: np.ndarray = np.arange(48000 * seconds) / 48000
        sound: np.ndarray = sum(0.02 * np.exp(-decay * times) * np.sin(2 * np.pi * hz * times) for hz, decay in partials)
        wavfile.write(RESULTS / "partials.wav", 48000, (sound + 0.01 * np.std(sound) * random.standard_normal(len(times))).astype("f4"))
        runs: list[Run] = [run(PROGRAMS / "chladni", "analyze", RESULTS / "partials.wav", "--json") for _ in range(3)]
        took.append(statistics.median(one.seconds for one in runs))
        print(f"{seconds} s, {len(json.loads(runs[0].output)['modes'])} of 40 partials: {took[-1] / seconds:.2f} of its length (target: under 1)")
    print(f"ten times the length takes {took[1] / took[0]:.1f} times as long (target: 12 or less)")


def size() -> None:
    def model(points: int = 200, readings: int = 30, ribs: int = 2, modes: int = 30, listeners: int = 2) -> Path:
        random: np.random.Generator = np.random.default_rng(1)
        turns: np.ndarray = np.linspace(0, 2 * np.pi, points, endpoint=False)
        outline: np.ndarray = np.transpose([np.cos(turns), np.sin(turns)]) * (0.3 + 0.03 * np.cos(3 * turns))[:, None]
        places: np.ndarray = random.uniform(-0.3, 0.3, (readings, 2))
        text: str = (f'[body]\nkind = "plate"\nmaterial = "sitka-spruce"\nedge = "clamped"\noutline = {outline.tolist()}\n'
                     f"thickness = {np.c_[places, 0.005 + 0.01 * places[:, 0] ** 2].tolist()}\n[modes]\ncount = {modes}\n")
        text += "".join(f"[[rib]]\npath = [[{x}, -0.4], [{x}, 0.4]]\nwidth = 0.008\nheight = 0.01\n" for x in np.linspace(-0.2, 0.2, ribs))
        text += "".join(f'[[listener]]\nname = "l{i}"\nat = [{0.1 * i}, 0, 1]\n' for i in range(listeners))
        (RESULTS / "size.toml").write_text(text + '[[point]]\nname = "p"\nat = [0.05, 0.03]\n[instrument]\nkind = "guitar"\npoints = "p"\n')
        return RESULTS / "size.toml"

    database: Path = RESULTS / "size.h5"
    for what, change in (("10 times the 200 outline points", {"points": 2000}), ("10 times the 30 thickness readings", {"readings": 300}),
                         ("10 times the 2 ribs", {"ribs": 20}), ("10 times the 30 modes", {"modes": 300}),
                         ("10 times the 2 listeners", {"listeners": 20}), ("the usual plate", {})):
        result, _ = solve(model(**change), database)
        print(f"solve, {what}: {result.seconds:.1f} s, {1000 * result.gigabytes:.0f} MB")
    for seconds in (30, 300):
        result = run(PROGRAMS / "chladni", "render", database, "--note", "A3", "--seconds", seconds, "-o", RESULTS / "size.wav")
        print(f"render, {seconds} s: {result.seconds:.1f} s, {1000 * result.gigabytes:.0f} MB")


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        "board": board, "eigensolver": eigensolver, "grand": grand, "runtime": runtime, "bell": bell, "struck": struck,
        "lutes": lutes, "analysis": analysis, "size": size, "grand-10k": lambda: solve_grand(10000, "about 900 s and 12 GB")}
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("part", nargs="*", help=f"any of {', '.join(parts)} (default: all)")
    names: list[str] = parser.parse_args().part or list(parts)
    if unknown := set(names) - set(parts):
        parser.error(f"unknown part: {', '.join(unknown)}")
    RESULTS.mkdir(exist_ok=True)
    for name in names:
        print(f"== {name}", flush=True)
        parts[name]()


if __name__ == "__main__":
    main()
