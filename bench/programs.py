"""Running the programs of a built tree, and timing them."""
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

ROOT: Path = Path(__file__).resolve().parents[1]
BENCHES: tuple[str, ...] = ("lute_bench", "runtime_bench", "solver_bench", "struck_bench")


class Run(NamedTuple):
    seconds: float
    gigabytes: float
    output: str


def run(*words: object) -> Run:
    """Ends this script if the program fails."""
    command: list[str] = [str(word) for word in words]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start: float = time.perf_counter()
        process: subprocess.Popen[bytes] = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds: float = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            raise SystemExit(f"{' '.join(command)} failed:\n{errors.read() or output.read()}")
        return Run(seconds, usage.ru_maxrss * 1024 / 1e9, output.read())


class Tree:
    """A checkout with its programs in build/bin. What they write goes to `results`."""

    def __init__(self, root: Path, results: Path) -> None:
        self.root: Path = root
        self.results: Path = results
        self.solved: dict[Path, Run] = {}
        results.mkdir(parents=True, exist_ok=True)

    def build(self, *targets: str) -> None:
        run(self.root / "scripts/build", *targets)

    def program(self, name: str) -> Path:
        return self.root / "build/bin" / name

    def run(self, name: str, *words: object) -> Run:
        return run(self.program(name), *words)

    def solve(self, model: Path) -> Run:
        """Always computes the modes."""
        self.solved[model] = self.run("chladni", "solve", model, "-o", self.results / f"{model.stem}.h5", "--fresh")
        return self.solved[model]

    def solve_once(self, model: Path) -> Run:
        """The latest solve of that model in this run, or else a new one."""
        return self.solved.get(model) or self.solve(model)

    def database(self, model: Path) -> Path:
        self.solve_once(model)
        return self.results / f"{model.stem}.h5"

    def info(self, database: Path) -> dict[str, Any]:
        fields: dict[str, Any] = json.loads(self.run("chladni", "info", database, "--json").output)
        return fields

    def frequencies_hz(self, model: Path) -> list[float]:
        return [mode["frequency_hz"] for mode in self.info(self.database(model))["modes"]]
