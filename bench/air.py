"""The part of bench/run that measures what free air, a lid and a floor cost."""
from pathlib import Path
from typing import Iterator

from programs import Tree
from workloads import EXAMPLES, input_file


def variant(model: Path, name: str, text: str) -> Path:
    changed: Path = input_file(f"{model.stem}-{name}.toml")
    changed.write_text(text)
    return changed


def playing(tree: Tree, what: str, model: Path, plain: Path) -> Iterator[str]:
    own, other = map(float, tree.run("pair_bench", tree.database(model), tree.database(plain)).output.split())
    yield (f"playing {what}: {100 * own:.2f}% of a core against {100 * other:.2f}%, "
           f"{own / other:.2f} times as much (target: 1.05 or less)")


def air(tree: Tree) -> Iterator[str]:
    tree.build("pair_bench")
    guitar: Path = EXAMPLES / "guitar.toml"
    baffled: Path = variant(guitar, "baffled", guitar.read_text().replace("[air]\n", "[air]\nbaffle = true\n"))
    turns: list[list[float]] = [[tree.solve(model).seconds for model in (guitar, baffled)] for _ in range(2)]
    free_s, baffled_s = (min(turn[side] for turn in turns) for side in (0, 1))
    yield f"solving `guitar.toml`: {free_s:.1f} s in free air, {baffled_s:.1f} s in a baffle"
    yield f"free air against the baffle: {free_s / baffled_s:.2f} times as long (target: 2 or less)"
    yield from playing(tree, "it in free air, against the baffle", guitar, baffled)
    grand: Path = EXAMPLES / "grand.toml"
    staged: Path = variant(grand, "staged", grand.read_text() + "[lid]\nangle = 35\n[floor]\ndistance = 0.7\n")
    yield from playing(tree, "`grand.toml` with a lid and a floor, against neither", staged, grand)
