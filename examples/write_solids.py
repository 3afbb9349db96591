#!/usr/bin/python3
"""Draws the solids of tuning-fork.toml and xylophone.toml, and writes them as STEP files. Needs Gmsh's module.

All lengths are in millimetres. To try another design, change them, run this, and solve the model again.
"""
import argparse
import re
from pathlib import Path
from typing import Callable

import gmsh

# Adjusted until the tines' mode lay at 440 Hz.
TINE_LENGTH: float = 76.4
TINE_THICKNESS: float = 4
FORK_WIDTH: float = 6
FORK_GAP: float = 9
STEM_LENGTH: float = 42
STEM_DIAMETER: float = 5

BAR_LENGTH: float = 340
BAR_WIDTH: float = 40
BAR_HEIGHT: float = 20
ARCH_LENGTH: float = 170
# Adjusted until the second bending mode lay at three times the first.
ARCH_HEIGHT: float = 5.35


def draw_fork() -> None:
    """The tines stand along z from 0, where their bend ends, and swing along x."""
    occ = gmsh.model.occ

    def rounded_slab(radius: float) -> list[tuple[int, int]]:
        bend: int = occ.addCylinder(0, -FORK_WIDTH / 2, 0, 0, FORK_WIDTH, 0, radius)
        straight: int = occ.addBox(-radius, -FORK_WIDTH / 2, 0, 2 * radius, FORK_WIDTH, TINE_LENGTH)
        volumes: list[tuple[int, int]] = occ.fuse([(3, bend)], [(3, straight)])[0]
        return volumes

    tines: list[tuple[int, int]] = occ.cut(rounded_slab(FORK_GAP / 2 + TINE_THICKNESS), rounded_slab(FORK_GAP / 2))[0]
    stem: int = occ.addCylinder(0, 0, -(FORK_GAP + TINE_THICKNESS) / 2, 0, 0, -STEM_LENGTH, STEM_DIAMETER / 2)
    occ.fuse(tines, [(3, stem)])


def draw_bar() -> None:
    """It lies along x around the origin, with its top at z = 0 and a circular arch cut from below."""
    occ = gmsh.model.occ
    radius: float = (ARCH_LENGTH ** 2 / 4 + ARCH_HEIGHT ** 2) / (2 * ARCH_HEIGHT)
    blank: int = occ.addBox(-BAR_LENGTH / 2, -BAR_WIDTH / 2, -BAR_HEIGHT, BAR_LENGTH, BAR_WIDTH, BAR_HEIGHT)
    cutter: int = occ.addCylinder(0, -BAR_WIDTH, ARCH_HEIGHT - BAR_HEIGHT - radius, 0, 2 * BAR_WIDTH, 0, radius)
    # The cylinder's seam would split the arch in two.
    occ.rotate([(3, cutter)], 0, 0, ARCH_HEIGHT - BAR_HEIGHT - radius, 0, 1, 0, 2)
    occ.cut([(3, blank)], [(3, cutter)])


def write(draw: Callable[[], None], file: Path) -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    draw()
    gmsh.model.occ.synchronize()
    gmsh.write(str(file))
    gmsh.finalize()
    # Without the time and the user, the same drawing always gives the same file.
    header: str = f"FILE_NAME('{file.name}','',(''),(''),'Open CASCADE','Gmsh','');"
    file.write_text(re.sub(r"FILE_NAME\(.*?\);", header, file.read_text(), count=1, flags=re.DOTALL))


def main() -> None:
    parser: argparse.ArgumentParser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parent, help="(default: this one's)")
    folder: Path = parser.parse_args().folder
    write(draw_fork, folder / "tuning-fork.step")
    write(draw_bar, folder / "xylophone-bar.step")


if __name__ == "__main__":
    main()
