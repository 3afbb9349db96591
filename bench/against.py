"""Compares this tree with another revision: its modes, its sound, its speed and its length.

Both revisions solve and play the other one's examples and format files. The exit code is 1 if a bound is missed.
"""
import argparse
import re
import sys
import tomllib
import warnings
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from scipy import signal
from scipy.io import wavfile

import workloads
from programs import BENCHES, ROOT, Tree, run
from results import Row, machine, print_table
from workloads import Array

FREQUENCY_BOUND_PERCENT: float = 0.01
BAND_BOUND_DB: float = 0.2
BAND_FLOOR_DB: float = 60  # Under a render's loudest band. Bands that are fainter in both revisions are ignored.
TIME_BOUND: float = 1.05
MOST_TURNS: int = 3
THIRD_OCTAVE_EDGES_HZ: Array = 1000 * 10 ** (np.arange(-17.5, 14) / 10)  # The bands from 20 Hz to 20 kHz.

# For each kind of instrument, the keys that are played alone, and whether it also plays the prelude.
PLAYING: dict[str, tuple[list[str], bool]] = {
    "piano": (["C2", "A4", "C7"], True), "guitar": (["E2", "E4"], True), "bass": (["E1", "G2"], False),
    "violin": (["G3", "A4", "E6"], False), "carillon": (["C4", "C7"], True), "drum": (["C3", "G4"], False),
    "kit": (["36", "38", "41", "45", "48"], False), "replay": (["A4", "A5"], False)}

Times = dict[str, float]  # By what was timed, in any unit that grows with the time taken.


def bounded(what: str, value: float, measured: str, bound: float, unit: str) -> Row:
    # Written so that a NaN misses.
    return Row(what, measured, f"{bound:g}{unit} or less", not value <= bound)


def third_octaves_db(sound: Path) -> Array:
    """[channel][band]. The end is faded, since a note that is cut off would fill every band."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)  # About the chunk that holds the peak.
        rate_hz, samples = wavfile.read(sound)
    frames: int = len(samples)
    fade: Array = signal.windows.tukey(2 * frames, 0.1)[frames:]
    power: Array = np.square(np.abs(np.fft.rfft(samples.reshape(frames, -1).T * fade)))
    edges: list[int] = list(np.searchsorted(np.fft.rfftfreq(frames, 1 / rate_hz), THIRD_OCTAVE_EDGES_HZ))
    bands: Array = np.transpose([power[:, first:end].sum(axis=1) for first, end in zip(edges, edges[1:])])
    levels_db: Array = 10 * np.log10(bands + 1e-300)
    return levels_db


def band_difference(what: str, old: Path, new: Path) -> Row:
    old_db: Array = third_octaves_db(old)
    new_db: Array = third_octaves_db(new)
    if old_db.shape != new_db.shape or not np.isfinite([old_db, new_db]).all() or old_db.max() < -1000:
        return bounded(what, np.nan, "silent, not finite, or with other channels", BAND_BOUND_DB, " dB")
    louder_db: Array = np.maximum(old_db, new_db)
    changes_db: Array = np.where(louder_db > louder_db.max() - BAND_FLOOR_DB, new_db - old_db, 0)
    worst: tuple[np.intp, ...] = np.unravel_index(abs(changes_db).argmax(), changes_db.shape)
    centre_hz: float = THIRD_OCTAVE_EDGES_HZ[worst[1]] * 10 ** 0.05
    below_db: float = louder_db.max() - louder_db[worst]
    place: str = f" at {centre_hz:.0f} Hz, {below_db:.0f} dB under the loudest band" if changes_db.any() else ""
    return bounded(what, abs(changes_db[worst]), f"{changes_db[worst]:+.3f} dB{place}", BAND_BOUND_DB, " dB")


def playing_times(output: str) -> Times:
    """Of what a bench of the runtime prints: each load on a core, each rate of ours, and the time to prepare."""
    times: Times = {}
    for line in output.splitlines():
        what, _, figures = line.partition(": ")
        # The counts of modes and the time to get ready differ between runs or revisions, and so cannot name a row.
        what = re.sub(r" of \d.*? modes|, \d+ string and \d+ body modes|, ready in .*", "", what)
        if found := re.match(r"(\S+)(% of a core| s,)", figures):
            times[what] = float(found[1])
        elif what != "Faust" and (found := re.match(r"(\S+) G mode-samples/s", figures)):
            times[what] = 1 / float(found[1])
    if not times or not all(time > 0 for time in times.values()):
        raise SystemExit(f"this output holds no times, or one that is not positive:\n{output}")
    return times


class Comparison:
    def __init__(self, old: Tree, new: Tree, only: str, solved: Path | None) -> None:
        self.old: Tree = old
        self.new: Tree = new
        self.only: re.Pattern[str] = re.compile(only)
        self.old_databases: Path | None = solved
        self.examples: list[Path] = [model for model in sorted((old.root / "examples").rglob("*.toml"))
                                     if "body" in tomllib.loads(model.read_text())]

    def chosen(self, files: list[Path]) -> list[Path]:
        return [file for file in files if self.only.search(file.name)]

    def databases(self, model: Path) -> tuple[Path, Path]:
        given: Path | None = self.old_databases and self.old_databases / f"{model.stem}.h5"
        return given if given and given.exists() else self.old.database(model), self.new.database(model)

    def frequencies(self) -> Iterator[Row]:
        for model in self.chosen(self.examples):
            old_hz, new_hz = ([mode["frequency_hz"] for mode in tree.info(database)["modes"]]
                              for tree, database in zip((self.old, self.new), self.databases(model)))
            worst_percent: float = np.nan
            measured: str = f"{len(new_hz)} modes, where there were {len(old_hz)}"
            if len(old_hz) == len(new_hz) > 0:
                changes_percent: Array = 100 * abs(np.array(new_hz, float) / np.array(old_hz, float) - 1)
                worst_percent = changes_percent.max()
                measured = f"{worst_percent:.2g}%, in mode {changes_percent.argmax() + 1} of {len(new_hz)}"
            yield bounded(model.name, worst_percent, measured, FREQUENCY_BOUND_PERCENT, "%")

    def playings(self, database: Path) -> dict[str, list[object]]:
        """The arguments of `render`, by their names."""
        info: dict[str, Any] = self.old.info(database)
        kind: str | None = info.get("instrument") or ("piano" if info["keys"] else None)
        keys, plays_prelude = PLAYING.get(kind, (["C4"], False)) if kind else ([], False)
        if kind == "piano" and len(info["keys"]) < 88:
            keys, plays_prelude = info["keys"][:1] or ["A3"], False
        playings: dict[str, list[object]] = {f"key {key}": ["--note", key, "--seconds", 3] for key in keys}
        for point in info["points"][:1]:
            playings[f"strike on {point}"] = ["--strike", point, "--seconds", 2]
        if plays_prelude:
            playings["prelude"] = ["--midi", self.old.root / "examples/prelude.mid", "--seconds", 8]
        if database.stem == "church-bell":
            playings["peal"] = ["--instrument", self.old.root / "examples/peal.toml", "--note", "C3", "--seconds", 8]
        return playings

    def render(self, name: str, old_database: Path, new_database: Path) -> Iterator[Row]:
        for playing, words in self.playings(old_database).items():
            file: str = re.sub(r"\W+", "-", f"{name} {playing}") + ".wav"
            for tree, database in ((self.old, old_database), (self.new, new_database)):
                tree.run("chladni", "render", database, *words, "--pascals", "-o", tree.results / file)
            yield band_difference(f"{name}, {playing}", self.old.results / file, self.new.results / file)

    def renders(self) -> Iterator[Row]:
        for model in self.chosen(self.examples):
            yield from self.render(model.name, *self.databases(model))
        for database in self.chosen(sorted((self.old.root / "tests/formats").glob("*.h5"))):
            yield from self.render(database.name, database, database)

    def take_turns(self, name: str, measure: Callable[[Tree], Times], first: Callable[[Tree], Times] | None = None,
                   least_turns: int = 1) -> Iterator[Row]:
        """The best time of each revision counts, since noise only adds. Both go again while a bound is missed."""
        if not self.only.search(name):
            return
        best: dict[Tree, Times] = {self.old: {}, self.new: {}}
        for turn in range(max(least_turns, MOST_TURNS)):
            for tree in (self.new, self.old) if turn % 2 else (self.old, self.new):
                for what, time in (first if first and turn == 0 else measure)(tree).items():
                    best[tree][what] = np.minimum(time, best[tree].get(what, np.inf))
            ratios: Times = {what: best[self.new].get(what, np.nan) / time for what, time in best[self.old].items()}
            if turn + 1 >= least_turns and all(ratio <= TIME_BOUND for ratio in ratios.values()):
                break
        for what, ratio in ratios.items():
            measured: str = f"{ratio:.3f} times as long, best of {turn + 1}"
            yield bounded(f"{name}: {what}" if what else name, ratio, measured, TIME_BOUND, "")

    def time_solve(self, name: str, model: Path) -> Iterator[Row]:
        yield from self.take_turns(f"solving {name}", lambda tree: {"": tree.solve(model).seconds},
                                   first=lambda tree: {"": tree.solve_once(model).seconds})

    def time_command(self, name: str, words: Callable[[Tree], list[Any]], least_turns: int) -> Iterator[Row]:
        yield from self.take_turns(name, lambda tree: {"": tree.run(*words(tree)).seconds}, least_turns=least_turns)

    def time_playing(self, bench: str, model: Path) -> Iterator[Row]:
        yield from self.take_turns(f"playing {model.name}",
                                   lambda tree: playing_times(tree.run(bench, tree.database(model)).output),
                                   least_turns=2)

    def time_eigensolver(self) -> Iterator[Row]:
        def measure(tree: Tree) -> Times:
            output: str = tree.run("solver_bench", workloads.BOARD, "/dev/null").output
            return {f"{count:.0f} modes": seconds for count, seconds, _ in np.loadtxt(output.splitlines())}

        yield from self.take_turns("eigensolver", measure)

    def speed(self) -> Iterator[Row]:
        for model in [*self.examples, workloads.BOARD, workloads.BELL, workloads.bell_10k()]:
            yield from self.time_solve(model.name, model)
        for what, model in workloads.plates_by_size().items():
            yield from self.time_solve(what, model)
        yield from self.time_eigensolver()
        yield from self.time_command("bell.toml without radiation", lambda _: ["solver_bench", workloads.BELL], 3)
        examples: dict[str, Path] = {model.stem: model for model in self.examples}
        for bench, names in (("runtime_bench", ("grand",)), ("struck_bench", workloads.STRUCK),
                             ("lute_bench", workloads.LUTES)):
            for name in names:
                yield from self.time_playing(bench, examples[name])
        yield from self.time_command("info", lambda tree: ["chladni", "info", tree.database(examples["grand"])], 21)
        yield from self.time_command("rendering 30 s", lambda tree: [
            "chladni", "render", tree.database(workloads.plate()), "--note", "A3", "--seconds", 30,
            "-o", tree.results / "size.wav"], 3)
        for length_s in (4, 40):
            words: list[object] = ["chladni", "analyze", workloads.recording(length_s), "--json"]
            yield from self.time_command(f"analysing {length_s} s", lambda _: words, 3)

    def grand(self) -> Iterator[Row]:
        yield from self.time_solve(workloads.GRAND.name, workloads.GRAND)
        yield from self.time_playing("runtime_bench", workloads.GRAND)

    def length(self) -> Iterator[Row]:
        old_lines, new_lines = (source_lines(tree.root) for tree in (self.old, self.new))
        yield Row("source", f"{new_lines} lines, {new_lines - old_lines:+}", f"{old_lines} or less",
                  new_lines > old_lines)


def source_lines(root: Path) -> int:
    """Of the tracked text files, without Markdown, the tests, the manual, the benchmarks and the examples."""
    left_out: list[str] = [f":!{pattern}" for pattern in ("*.md", "tests", "docs", "bench", "examples")]
    counts: str = run("git", "-C", root, "grep", "-I", "--count", "-h", "", "--", *left_out).output
    return sum(map(int, counts.split()))


def other_tree(revision: str, programs: list[str]) -> Tree:
    """A folder is taken as it is, and never written to. A commit is checked out and built under build/against."""
    root: Path = Path(revision).resolve()
    is_given: bool = root.is_dir()
    if not is_given:
        commit: str = run("git", "-C", ROOT, "rev-parse", "--verify", f"{revision}^{{commit}}").output.strip()
        root = ROOT / "build/against" / commit[:12]
        if not root.exists():
            run("git", "clone", "--shared", "--no-checkout", ROOT, root)
        run("git", "-C", root, "checkout", "--detach", commit)
    tree: Tree = Tree(root, ROOT / "build/against/old")
    if programs and not is_given:
        print(f"building {root}", file=sys.stderr)
        tree.build(*programs)
    if missing := [name for name in programs if not tree.program(name).exists()]:
        raise SystemExit(f"{root} lacks programs; run there: scripts/build {' '.join(missing)}")
    return tree


def main() -> None:
    parts: dict[str, Callable[[Comparison], Iterator[Row]]] = {
        "length": Comparison.length, "frequencies": Comparison.frequencies, "renders": Comparison.renders,
        "speed": Comparison.speed, "grand": Comparison.grand}
    parser: argparse.ArgumentParser = argparse.ArgumentParser(prog="bench/run against", description=__doc__)
    parser.add_argument("revision", help="a commit, or the folder of a built checkout")
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"any of {', '.join(parts)} (default: all but grand, the speed of the 5 kHz grand)")
    parser.add_argument("--only", default="", metavar="REGEX", help="only the files and timings whose names match")
    parser.add_argument("--solved", type=Path, metavar="FOLDER",
                        help="databases that the other revision made of its examples, which save solving them")
    arguments: argparse.Namespace = parser.parse_intermixed_args()
    names: list[str] = arguments.parts or [name for name in parts if name != "grand"]
    if unknown := set(names) - set(parts):
        parser.error(f"unknown part: {', '.join(unknown)}")
    programs: list[str] = [] if names == ["length"] else ["chladni"]
    if {"speed", "grand"} & set(names):
        programs += BENCHES
    old: Tree = other_tree(arguments.revision, programs)
    new: Tree = Tree(ROOT, ROOT / "build/against/new")
    if programs:
        new.build(*programs)
    comparison: Comparison = Comparison(old, new, arguments.only, arguments.solved)
    print(f"{ROOT} against {old.root}, on {machine()}")
    if "renders" in names:
        print(f"Bands more than {BAND_FLOOR_DB:g} dB under a render's loudest are ignored.")
    rows: list[Row] = [row for name in names for row in print_table(name, parts[name](comparison))]
    missed: int = sum(row.missed for row in rows)
    print(f"\n{missed} of {len(rows)} missed")
    sys.exit(0 if rows and not missed else 1)


if __name__ == "__main__":
    main()
