#!/usr/bin/python3
"""An independent solution of a free solid from a STEP file, meshed by Gmsh and solved by CalculiX.

The model has one material, with L along x and R along y, and its moduli in Pa, MPa or GPa. The rows
`mode,frequency_hz` go to standard output, and the number of unknowns to standard error.
"""
import argparse
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import gmsh
import numpy as np


class Element(NamedTuple):
    name: str
    gmsh_type: int
    order: list[int]  # Gmsh's number of each of CalculiX's nodes.


TETRAHEDRON: Element = Element("C3D10", 11, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8])
BRICK: Element = Element("C3D20R", 17, [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15])
RIGID_MODES: int = 6
LIBRARY: Path = Path(__file__).resolve().parents[1] / "data/materials.toml"


def extrude_side(size_m: float) -> None:
    """Replaces a prism along y by its side face, drawn out in layers."""
    occ = gmsh.model.occ
    _, low_m, _, _, high_m, _ = occ.getBoundingBox(3, 1)
    faces: list[tuple[int, int]] = sorted(occ.getEntities(2), key=lambda face: float(occ.getCenterOfMass(*face)[1]))
    occ.remove([(3, 1)])
    occ.remove(faces[1:], recursive=True)
    occ.extrude(faces[:1], 0, high_m - low_m, 0, [round((high_m - low_m) / size_m)], recombine=True)
    occ.synchronize()
    for name, value in {"RecombineAll": 1, "RecombinationAlgorithm": 3, "SecondOrderIncomplete": 1}.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)


def mesh_cards(shape: Path, size_m: float, element: Element) -> list[str]:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setString("Geometry.OCCTargetUnit", "M")
    gmsh.open(str(shape))
    for name, value in {"MeshSizeMax": size_m, "ElementOrder": 2, "MeshSizeFromCurvature": 12}.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    if element == BRICK:
        extrude_side(size_m)
    gmsh.model.mesh.generate(3)
    if list(gmsh.model.mesh.getElementTypes(3)) != [element.gmsh_type]:
        sys.exit(f"{shape}: cannot be meshed with {element.name} alone at this size")
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    cells: list[list[int]] = np.reshape(gmsh.model.mesh.getElementsByType(element.gmsh_type)[1],
                                        (-1, len(element.order)))[:, element.order].tolist()
    gmsh.finalize()
    print(f"{3 * len(tags)} unknowns", file=sys.stderr)
    cards: list[str] = ["*NODE,NSET=ALL"]
    cards += [f"{tag},{x:.10e},{y:.10e},{z:.10e}" for tag, (x, y, z) in zip(tags, coordinates.reshape(-1, 3))]
    cards.append(f"*ELEMENT,TYPE={element.name},ELSET=BODY")
    for number, nodes in enumerate(cells, 1):
        # A line holds at most 16 numbers.
        cards.append(",\n".join(",".join(map(str, part)) for part in ([number, *nodes[:15]], nodes[15:]) if part))
    return cards


def material_of(model: dict[str, Any]) -> dict[str, float]:
    """In SI units."""
    known: dict[str, Any] = tomllib.loads(LIBRARY.read_text())["materials"] | model.get("materials", {})
    return {name: float(str(value).replace(" GPa", "e9").replace(" MPa", "e6"))
            for name, value in known[model["body"]["material"]].items()}


def elastic_cards(material: dict[str, float]) -> list[str]:
    if "E" in material:
        return ["*ELASTIC", f"{material['E']:g},{material['nu']:g}"]
    first_row: tuple[str, ...] = ("E_L", "E_R", "E_T", "nu_LR", "nu_LT", "nu_RT", "G_LR", "G_LT")
    return ["*ELASTIC,TYPE=ENGINEERING CONSTANTS", ",".join(f"{material[name]:g}" for name in first_row),
            f"{material['G_RT']:g},0"]


def analysis_cards(material: dict[str, float], count: int) -> list[str]:
    return ["*MATERIAL,NAME=OWN", *elastic_cards(material),
            "*DENSITY", f"{material['density']:g}", "*ORIENTATION,NAME=GRAIN", "1,0,0,0,1,0",
            "*SOLID SECTION,ELSET=BODY,MATERIAL=OWN,ORIENTATION=GRAIN",
            "*STEP", "*FREQUENCY", f"{count},0", "*NODE PRINT,NSET=ALL,FREQUENCY=0", "U", "*END STEP", ""]


def frequencies_hz(cards: list[str]) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join(cards))
        threads: dict[str, str] = {"OMP_NUM_THREADS": str(os.cpu_count()), "OPENBLAS_NUM_THREADS": "1"}
        job: subprocess.CompletedProcess[str] = subprocess.run(
            ["ccx", "job"], cwd=folder, env={**threads, **os.environ}, capture_output=True, text=True)
        if "*ERROR" in job.stdout or job.returncode != 0:
            sys.exit(job.stdout[-2000:])
        table: str = Path(folder, "job.dat").read_text().split("P A R T I C")[0]
    return [float(row.split()[3]) for row in re.findall(r"^ +\d+ +-?0\.\d+E.*", table, re.MULTILINE)]


def main() -> None:
    parser: argparse.ArgumentParser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("--size", type=float, default=0.02, help="of an element, in metres")
    parser.add_argument("--bricks", action="store_true",
                        help="20-node bricks for a prism along y, which converge sooner than ten-node tetrahedra")
    arguments: argparse.Namespace = parser.parse_args()
    model: dict[str, Any] = tomllib.loads(arguments.model.read_text())
    cards: list[str] = mesh_cards(arguments.model.parent / model["body"]["shape"], arguments.size,
                                  BRICK if arguments.bricks else TETRAHEDRON)
    cards += analysis_cards(material_of(model), RIGID_MODES + model["modes"]["count"])
    # Rounding makes some of the rigid modes' eigenvalues negative, and CalculiX leaves those out.
    elastic_hz: list[float] = [hz for hz in frequencies_hz(cards) if hz > 2]
    print("mode,frequency_hz")
    for mode, frequency_hz in enumerate(elastic_hz[:model["modes"]["count"]], 1):
        print(f"{mode},{frequency_hz:.7g}")


if __name__ == "__main__":
    main()
