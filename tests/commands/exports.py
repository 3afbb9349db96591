"""Reads what export writes, with Gmsh and the Faust compiler."""
from typing import NamedTuple

import gmsh
import numpy as np

from harness import CommandTest

FAUST_HOST: str = """#include <algorithm>
#include <cmath>
#include <cstdio>
#include "faust/dsp/dsp.h"
#include "faust/gui/meta.h"
#include "faust/gui/UI.h"
<<includeIntrinsic>>
<<includeclass>>
int main() {
  static mydsp model;
  static float force[24000] = {48000}, left[24000], right[24000];
  float *inputs[] = {force}, *outputs[] = {left, right};
  model.init(48000);
  model.compute(24000, inputs, outputs);
  std::fwrite(left, sizeof left, 1, stdout);
}
"""


def faust_impulse_response(test: CommandTest, library: str) -> np.ndarray:
    """Half a second at 48 kHz at the first of two listeners, after 1 N s on the first port."""
    test.write("use.dsp", f'model = library("{library}");\nprocess = model.body(model.modes, 0);\n')
    test.shell("faust", "-double", "-a", test.write("host.cpp", FAUST_HOST), "use.dsp", "-o", "use.cpp")
    test.shell("g++", "use.cpp", "-o", "use")
    return np.frombuffer(test.shell("./use", text=False).stdout, np.float32)


class UniversalFile(NamedTuple):
    places_m: np.ndarray
    triangles: np.ndarray  # Their tags.
    quads: np.ndarray
    frequencies_hz: list[float]
    first_shape: np.ndarray  # [place, axis]


def read_universal_file(test: CommandTest, name: str) -> UniversalFile:
    """Gmsh reads the geometry, and the modes are read by their columns."""
    datasets: list[str] = (test.folder / name).read_text().split("    -1\n")[1::2]
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    test.write("geometry.unv", "".join(f"    -1\n{text}    -1\n" for text in datasets[:3]))
    gmsh.open(str(test.folder / "geometry.unv"))
    tags, places, _ = gmsh.model.mesh.getNodes()
    triangles, quads = (gmsh.model.mesh.getElementsByType(kind)[0] for kind in (2, 3))
    gmsh.finalize()
    lines: list[str] = datasets[3].splitlines()
    test.assertEqual((lines[0], [int(lines[6][i:i + 10]) for i in range(0, 60, 10)]), ("    55", [1, 2, 2, 8, 2, 3]))
    shape: dict[int, list[float]] = {int(node): [float(values[i:i + 13]) for i in (0, 13, 26)]
                                     for node, values in zip(lines[9::2], lines[10::2])}
    frequencies_hz: list[float] = [float(text.splitlines()[8][:13]) for text in datasets[3:]]
    return UniversalFile(places.reshape(-1, 3), triangles, quads, frequencies_hz,
                         np.array([shape[tag] for tag in tags]))
