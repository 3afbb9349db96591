"""report and export, read by Chromium, meshio, Gmsh and the Faust compiler."""
import base64
import csv
import io
import json
import re
from typing import Any

import h5py
import meshio
import numpy as np
from scipy.io import wavfile

from browser import probe_page
from exports import UniversalFile, faust_impulse_response, read_universal_file
from harness import FORMAT_1, GRAND, PLATE, SOLVED, CommandTest, assert_allclose, envelope, plate_hz

NASTY: str = '=</script><b id="x">&\\"; */ process = 1; //'

# Runs after the page's own script, and leaves what it finds in the title.
PROBE: str = """<script>
document.getElementById("after").click();
const share = (canvas, test) => {
  const data = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += data[i + 3] > 0 && test(data[i], data[i + 2]);
  return 4 * count / data.length;
};
const first = document.querySelector("canvas");
const found = {red: share(first, (r, b) => r > b + 10), blue: share(first, (r, b) => b > r + 10), nodal: share(first, (r, b) => r + b < 80),
  title: document.getElementById("title").textContent, canvases: document.querySelectorAll(".viewer canvas").length,
  injected: document.getElementById("x") !== null, overflow: document.documentElement.scrollWidth - innerWidth};
const before = first.toDataURL();
setTimeout(() => document.title = JSON.stringify({...found, moves: first.toDataURL() !== before}), 400);
</script>"""


def plate_shape(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return 2 / np.sqrt(0.96) * np.sin(np.pi * x / 0.4) * np.sin(np.pi * y / 0.3)


class Showing(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.solve(PLATE.replace('"drive"', json.dumps(NASTY)))

    def browse(self, page: str, width: int = 500) -> dict[str, Any]:
        return probe_page(self, page, PROBE, f"--window-size={width},900")

    def export(self, form: str, database: Any = "plate.h5") -> str:
        self.chladni("export", database, "--format", form, "-o", f"out.{form}")
        return str(self.folder / f"out.{form}")

    def test_a_page_draws_and_animates_its_modes_and_keeps_names_as_text(self) -> None:
        self.chladni("report", "plate.h5", "-o", "page.html")
        found: dict[str, Any] = self.browse("page.html")
        self.assertRegex(found["title"], f"Mode 2: {plate_hz(2, 1):.0f}"[:-1])
        # Mode (2,1) is half up and half down, about one line.
        self.assertAlmostEqual(found["red"], found["blue"], delta=0.01)
        self.assertGreater(found["red"], 0.35)
        self.assertAlmostEqual(found["nodal"], 2 / 440, delta=0.002)
        self.assertEqual((found["canvases"], found["moves"], found["injected"]), (3, True, False))
        self.assertLessEqual(found["overflow"], 0)
        clip: str = re.search('audio/wav;base64,([^"]*)', (self.folder / "page.html").read_text())[1]
        rate_hz, samples = wavfile.read(io.BytesIO(base64.b64decode(clip)))
        self.assertEqual((rate_hz, len(samples), abs(samples).max()), (32000, 48000, 29000))

    def test_the_grand_a_bell_a_drum_and_a_comparison_have_pages(self) -> None:
        for database, words in ((GRAND, "Bridge mobility"), (SOLVED / "church-bell.h5", "Cents from ideal"), (SOLVED / "tom.h5", "Modal density")):
            self.chladni("report", database, "-o", "page.html")
            self.assertIn(words, (self.folder / "page.html").read_text())
            self.assertLess((self.folder / "page.html").stat().st_size, 15e6)
            found: dict[str, Any] = self.browse("page.html")
            self.assertGreater(found["red"] + found["blue"], 0.1)
            self.assertLessEqual(found["overflow"], 0)
        self.chladni("compare", "plate.h5", FORMAT_1, "-o", "page.html")
        found = self.browse("page.html", 1300)
        self.assertEqual((found["canvases"], found["injected"]), (5, False))

    def test_the_map_of_removal_agrees_with_finite_differences(self) -> None:
        def solved(text: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            self.solve(text)
            with h5py.File(self.folder / "plate.h5") as file:
                return file["modes/frequency"][:], file["removal/centre"][:], file["removal/cents"][:]

        # A wedge of 0.02 mm is added to a ribbed wooden plate, and taken off it.
        plate: str = ('[body]\nkind = "plate"\noutline = [[0, 0], [0.4, 0], [0.4, 0.3], [0, 0.3]]\nmaterial = "sitka-spruce"\ngrain = 20\nthickness = {}\n'
                      "[[rib]]\npath = [[0.15, 0], [0.15, 0.3]]\nwidth = 0.02\nheight = 0.006\n[modes]\ncount = 6\n")
        _, centres, cents = solved(plate.format(0.003))
        thin, thick = (solved(plate.format([[0, 0, 0.003], [0.4, 0, 0.003 + change]]))[0] for change in (-2e-5, 2e-5))
        self.assert_close("plate", cents @ (0.04 * centres[:, 0] / 0.4), 1200 * np.log2(thin / thick), 0.02)
        # The same inside a thick ring, whose bore is tapered.
        ring: str = '[body]\nkind = "revolved"\nmaterial = "steel"\nprofile = [[0.08, 0], [0.1, 0], [0.1, 0.06], [{}, 0.06]]\n[modes]\ncount = 6\n[air]\nradiation = "rayleigh"\n'
        _, centres, cents = solved(ring.format(0.08))
        thin, thick = (solved(ring.format(0.08 + change))[0] for change in (1e-4, -1e-4))
        self.assert_close("ring", cents @ (0.2 * centres[:, 1] / 0.06 * (centres[:, 0] < 0.080001)), 1200 * np.log2(thin / thick), 0.02)

    def test_csv_and_json(self) -> None:
        with open(self.export("csv"), newline="") as file:
            rows: list[dict[str, str]] = list(csv.DictReader(file))
        with open(self.export("json")) as file:
            whole: dict[str, Any] = json.load(file)
        self.assertEqual((len(rows), whole["ports"][0]["name"]), (8, NASTY))
        self.assert_close("frequency", [float(rows[0]["frequency_hz"]), whole["modes"][0]["frequency_hz"]], plate_hz(1, 1), 1e-3)
        self.assert_close("shape", np.abs([float(rows[0][f"shape at {NASTY}"]), whole["modes"][0]["port_shape"][0]]), plate_shape(0.1, 0.11), 1e-3)

    def test_vtu_in_meshio(self) -> None:
        mesh = meshio.read(self.export("vtu"))
        assert_allclose(abs(mesh.point_data["mode_0001"]).ravel(), plate_shape(*mesh.points.T[:2]), 0, 1e-3)
        self.assert_close("frequency", mesh.field_data["frequency_hz"][0], plate_hz(1, 1), 1e-3)
        self.solve('[body]\nkind = "revolved"\nmaterial = "steel"\nprofile = [[0.1, 0], [0.11, 0], [0.11, 0.05], [0.1, 0.05]]\n[modes]\ncount = 2\n')
        for one, area in ((mesh, 0.12), (meshio.read(self.export("vtu")), 2 * np.pi * 0.21 * 0.06)):
            a, b, c, d = one.points[one.cells_dict["quad"]].transpose(1, 0, 2)
            self.assert_close("area", np.linalg.norm(np.cross(c - a, d - b), axis=1).sum() / 2, area, 5e-3)

    def test_uff_geometry_in_gmsh_and_modes_by_their_columns(self) -> None:
        found: UniversalFile = read_universal_file(self, self.export("uff"))
        self.assertEqual((len(found.frequencies_hz), len(found.quads) % 16, len(found.quads) > 0), (8, 0, True))
        self.assert_close("frequency", found.frequencies_hz[0], plate_hz(1, 1), 1e-3)
        assert_allclose(abs(found.first_shape[:, 2]), plate_shape(*found.places_m.T[:2]), 0, 1e-3)

    def test_the_faust_library_rings_as_the_runtime_does(self) -> None:
        theirs: np.ndarray = faust_impulse_response(self, self.export("faust"))
        ours: np.ndarray = self.render("plate.h5", "--strike", NASTY, "--velocity", 127, "--seconds", 0.5, "--pascals")[:, 0] / 0.01
        for hertz in (plate_hz(1, 1), plate_hz(2, 1)):
            self.assert_close("level", *(envelope(sound, hertz, 12)[9000:15000].mean() for sound in (theirs, ours)), 0.03)
