"""Writes the files of solids, by Gmsh or as text. Lengths are in millimetres."""
import contextlib
import struct
from pathlib import Path
from typing import Any, Iterator

import gmsh
import numpy as np

# The corners of a brick, as Gmsh and Abaqus number them, and its faces, anticlockwise from outside.
CORNERS: np.ndarray = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
FACES: np.ndarray = np.array([[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]])


@contextlib.contextmanager
def drawing() -> Iterator[Any]:
    gmsh.initialize([], False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield gmsh.model.occ
    finally:
        gmsh.finalize()


def save(file: Path, dimension: int = 0, **options: float) -> str:
    """With a mesh of a dimension, by Gmsh's options for meshes."""
    gmsh.model.occ.synchronize()
    for key, value in options.items():
        gmsh.option.setNumber(f"Mesh.{key}", value)
    if dimension:
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(dimension)
    gmsh.write(str(file))
    return file.name


def name_group(name: str, dimension: int, low: list[float], high: list[float]) -> None:
    gmsh.model.occ.synchronize()
    found = gmsh.model.getEntitiesInBoundingBox(*np.subtract(low, 0.1), *np.add(high, 0.1), dimension)
    gmsh.model.setPhysicalName(dimension, gmsh.model.addPhysicalGroup(dimension, [tag for _, tag in found]), name)


def polygon(points: Any) -> int:
    occ = gmsh.model.occ
    tags: list[int] = [occ.addPoint(*point) for point in points]
    return occ.addPlaneSurface([occ.addCurveLoop([occ.addLine(a, b) for a, b in zip(tags, tags[1:] + tags[:1])])])


def box_facets(size: Any = (100, 20, 10), low: Any = (0, 0, 0)) -> np.ndarray:
    return (CORNERS * size + low)[np.vstack([FACES[:, [0, 1, 2]], FACES[:, [0, 2, 3]]])].astype(float)


def revolved_facets(profile: np.ndarray, sectors: int) -> np.ndarray:
    """With the long, narrow facets that a CAD program exports."""
    turns: np.ndarray = np.exp(2j * np.pi * np.arange(sectors) / sectors)
    grid: np.ndarray = np.array([[[r * turn.real, r * turn.imag, z] for turn in turns] for r, z in profile])
    a, b, c, d = (np.roll(grid, shift, (0, 1)) for shift in ((0, 0), (0, 1), (1, 1), (1, 0)))
    return np.vstack([np.stack(corners, 2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))])


def ascii_stl(facets: Any, name: str = "part") -> str:
    loops: list[str] = ["".join(f"vertex {x:e} {y:e} {z:e}\n" for x, y, z in facet) for facet in facets]
    body: str = "".join(f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    return f"solid {name}\n{body}endsolid\n"


def binary_stl(facets: Any) -> bytes:
    """Its header starts as that of a text file does, as many programs have it."""
    body: bytes = b"".join(struct.pack("<12x9f2x", *np.ravel(facet)) for facet in facets)
    return struct.pack("<80sI", b"solid part", len(facets)) + body
