"""Every command on a solid: a free rectangular bar, against the theory of beams."""
import csv
import json
import tempfile
import tomllib
from pathlib import Path
from typing import Any

import gmsh
import meshio
import numpy as np

from browser import scenes_in
from exports import UniversalFile, faust_impulse_response, read_universal_file
from harness import CommandTest, assert_allclose, envelope, midi_file, peak_hz

LENGTH_M, WIDTH_M, HEIGHT_M = SIZE_M = (0.3, 0.012, 0.005)
DENSITY: float = 800
MASS_KG: float = DENSITY * LENGTH_M * WIDTH_M * HEIGHT_M
YOUNG_PA: float = 12e9
SHEAR_PA: float = 1.5e9
LOSS: float = 0.01
ROOTS: tuple[float, ...] = (4.7300407, 7.8532046, 10.9956078, 14.1371655)  # Of cos x cosh x = 1.


def bar(shape: str = "bar.step", young_pa: float = YOUNG_PA, count: int = 4) -> str:
    """The quick radiation serves, since no test here asks for a level of its own."""
    return (f'[body]\nkind = "solid"\nshape = "{shape}"\nmaterial = "wood"\ngrain = [1, 0, 0]\nradial = [0, 1, 0]\n'
            f'[modes]\ncount = {count}\n[air]\ndamping = false\nradiation = "rayleigh"\n'
            f'[materials.wood]\ndensity = {DENSITY}\nE_L = {young_pa}\nE_R = 2e9\nE_T = 2e9\nG_LR = {SHEAR_PA}\n'
            f'G_LT = {SHEAR_PA}\nG_RT = 7e8\nnu_LR = 0.3\nnu_LT = 0.3\nnu_RT = 0.3\nloss = {LOSS}\n')


def bending_hz(order: int, depth_m: float = HEIGHT_M, young_pa: float = YOUNG_PA, shear_pa: float = SHEAR_PA,
               length_m: float = LENGTH_M) -> float:
    """Euler and Bernoulli's, with Timoshenko's rotary inertia and shear to first order."""
    root: float = ROOTS[order - 1]
    slope: float = root * np.tanh(root / 2) ** (1 if order % 2 else -1)
    slenderness: float = depth_m / np.sqrt(12) / length_m
    softening: float = slenderness**2 * (slope**2 + 6 * slope + (slope**2 - 2 * slope) * 1.2 * young_pa / shear_pa)
    return root**2 * slenderness / (2 * np.pi * length_m) * np.sqrt(young_pa / DENSITY / (1 + softening))


def torsion_hz() -> float:
    """Saint-Venant's."""
    aspect: float = HEIGHT_M / WIDTH_M
    constant: float = WIDTH_M * HEIGHT_M**3 * (1 / 3 - 0.21 * aspect * (1 - aspect**4 / 12))
    polar: float = WIDTH_M * HEIGHT_M * (WIDTH_M**2 + HEIGHT_M**2) / 12
    return np.sqrt(SHEAR_PA * constant / (DENSITY * polar)) / (2 * LENGTH_M)


def first_shape(x_m: np.ndarray) -> np.ndarray:
    """The size of the lowest mode along z, for unit modal mass."""
    phase: np.ndarray = ROOTS[0] * (x_m / LENGTH_M - 0.5)
    return abs(np.cos(phase) / np.cos(ROOTS[0] / 2) + np.cosh(phase) / np.cosh(ROOTS[0] / 2)) / np.sqrt(MASS_KG)


LOWEST_HZ: list[float] = [bending_hz(1), bending_hz(1, WIDTH_M), bending_hz(2), bending_hz(3)]
END_SHAPE: float = 2 / np.sqrt(MASS_KG)


def volume_m3(points_m: np.ndarray, triangles: np.ndarray) -> float:
    return np.linalg.det(points_m[triangles].astype(float)).sum() / 6


def write_boxes(file: Path, *boxes_m: tuple[float, ...]) -> None:
    """Each is its lowest corner and its size. A STEP file is in millimetres."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    for box_m in boxes_m:
        gmsh.model.occ.addBox(*1000 * np.array(box_m))
    gmsh.model.occ.synchronize()
    gmsh.write(str(file))
    gmsh.finalize()


class SolvedBar(CommandTest):
    """The bar is solved once, for all the tests of this class."""
    database: Path

    @classmethod
    def setUpClass(cls) -> None:
        solver: CommandTest = CommandTest()
        solver.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        write_boxes(solver.folder / "bar.step", (0, 0, 0, *SIZE_M))
        solver.solve(bar() + f'[[point]]\nname = "end"\nat = [0, {WIDTH_M / 2}, {HEIGHT_M}]\ndirection = "z"\n'
                     '[instrument]\nkind = "mallet"\nstriker = "wood"\n', output="bar.h5")
        cls.database = solver.folder / "bar.h5"

    def export(self, form: str) -> str:
        self.assertEqual(self.chladni("export", self.database, "--format", form, "-o", f"out.{form}").stderr, "")
        return str(self.folder / f"out.{form}")

    def pairs(self, other: str) -> list[dict[str, Any]]:
        return json.loads(self.chladni("compare", self.database, other, "--json", "-o", "page.html").stdout)["pairs"]

    def test_info_and_response_of_a_solid_bar(self) -> None:
        info: dict[str, Any] = self.info(self.database)
        self.assertEqual((info["kind"], info["rigid_modes"], info["points"]), ("solid", 6, ["end"]))
        self.assertEqual([mode["label"] for mode in info["modes"]], ["along z", "along y", "along z", "along z"])
        assert_allclose(info["mass_kg"], MASS_KG, 1e-6)
        self.assert_close("frequencies", [mode["frequency_hz"] for mode in info["modes"]], LOWEST_HZ, 0.005)
        # The end of a rigid rod moves as a quarter of its mass, and so does that of each mode.
        rigid, resonant = self.response(self.database, "end", "end", [1, info["modes"][0]["frequency_hz"]])
        self.assert_close("mobility", [rigid, resonant.real],
                          END_SHAPE**2 / (2 * np.pi) * np.array([1 / 1j, 1 / (LOSS * LOWEST_HZ[0])]), 0.01)

    def test_a_solid_bar_is_exported_as_tables(self) -> None:
        with open(self.export("csv"), newline="") as file:
            row: dict[str, str] = next(csv.DictReader(file))
        whole: dict[str, Any] = json.loads(Path(self.export("json")).read_text())
        assert_allclose([float(row["frequency_hz"]), whole["modes"][0]["frequency_hz"]], LOWEST_HZ[0], 0.005)
        assert_allclose(np.abs([float(row["shape at end"]), whole["modes"][0]["port_shape"][0]]), END_SHAPE, 0.005)
        assert_allclose(whole["ports"][0]["position_m"], [0, WIDTH_M / 2, HEIGHT_M], 0, 1e-9)

    def test_a_solid_bar_is_exported_with_its_vectors(self) -> None:
        mesh: meshio.Mesh = meshio.read(self.export("vtu"))
        assert_allclose(volume_m3(mesh.points, mesh.cells_dict["triangle"]), np.prod(SIZE_M), 1e-5)
        universal: UniversalFile = read_universal_file(self, self.export("uff"))
        self.assertEqual((len(universal.triangles), len(universal.quads)), (len(mesh.cells_dict["triangle"]), 0))
        assert_allclose(universal.frequencies_hz, LOWEST_HZ, 0.005)
        for places_m, along in ((mesh.points, mesh.point_data["displacement_0001"][:, 2]),
                                (mesh.points, mesh.point_data["displacement_0002"][:, 1]),
                                (universal.places_m, universal.first_shape[:, 2])):
            errors: np.ndarray = (abs(along) - first_shape(places_m[:, 0])) / END_SHAPE
            self.assert_within("shape", 100 * errors, 1, "% of the peak")
        outward: np.ndarray = (mesh.point_data["normal"] * mesh.point_data["displacement_0001"]).sum(axis=1)
        assert_allclose(mesh.point_data["mode_0001"].ravel(), outward, 0, 1e-4)

    def test_its_faust_library_rings_at_the_pitch_and_the_level_of_the_runtime(self) -> None:
        theirs: np.ndarray = faust_impulse_response(self, self.export("faust"))
        ours: np.ndarray = self.render(self.database, "--strike", "end", "--velocity", 127, "--seconds", 0.5,
                                       "--pascals")[:, 0] / 0.01
        assert_allclose(peak_hz(theirs, LOWEST_HZ[0]), LOWEST_HZ[0], 0.005)
        assert_allclose(*(envelope(sound, LOWEST_HZ[0], 30)[6000:12000].mean() for sound in (theirs, ours)), 0.03)

    def test_a_mallet_strikes_a_solid_bar(self) -> None:
        sound: np.ndarray = self.render(self.database, "--note", "C4", "--seconds", 0.6, "--pascals")[:, 0]
        assert_allclose([peak_hz(sound[:9600], hertz) for hertz in LOWEST_HZ[::2]], LOWEST_HZ[::2], 0.005)
        early, late = envelope(sound, LOWEST_HZ[0], 40)[[9600, 19200]]
        self.assert_close("decay", np.log(early / late) / 0.2, np.pi * LOSS * LOWEST_HZ[0], 0.02)
        (self.folder / "two.mid").write_bytes(midi_file([(0, 69, 90), (0.4, 76, 90)]))
        sound = self.render(self.database, "--midi", "two.mid", "--seconds", 0.8, "--pascals", "--instrument",
                            self.write("keys.toml", 'kind = "mallet"\nstriker = "wood"\nkeys = ["C4", "C6"]\n'))[:, 0]
        for part, pitch_hz in zip(np.split(sound, 2), (440, 440 * 2 ** (7 / 12))):
            expected_hz: np.ndarray = pitch_hz * np.array([1, LOWEST_HZ[2] / LOWEST_HZ[0]])
            assert_allclose([peak_hz(part[:4800], hertz) for hertz in expected_hz], expected_hz, 0.003)

    def test_the_page_holds_the_whole_bar(self) -> None:
        self.chladni("report", self.database, "-o", "page.html")
        page: str = (self.folder / "page.html").read_text()
        scene: dict[str, Any] = scenes_in(page)[0]
        self.assertEqual((scene["closed"], len(scene["modes"]), scene["marks"][0]["name"]), (True, 4, "end"))
        assert_allclose(volume_m3(scene["points"], scene["triangles"]), np.prod(SIZE_M), 1e-3)
        self.assertIn("<audio", page)
        self.assertNotRegex(page, r"[>\" ]-?(nan|inf)\b")

    def test_two_solids_are_paired_by_shape_and_not_by_order(self) -> None:
        # It is higher than wide, so its first two modes have changed places.
        write_boxes(self.folder / "tall.step", (0.1, 0, -0.2, 0.36, 0.008, 0.01))
        pairs: list[dict[str, Any]] = self.pairs(self.write("tall.toml", bar("tall.step")))
        self.assertEqual([(pair["mode_a"], pair["mode_b"]) for pair in pairs], [(1, 2), (2, 1), (3, 4)])
        self.assertGreater(min(pair["mac"] for pair in pairs), 0.98)
        tall_hz: list[float] = [bending_hz(order, depth_m, length_m=0.36)
                                for order, depth_m in ((1, 0.01), (1, 0.008), (2, 0.01))]
        expected_cents: np.ndarray = 1200 * np.log2(np.divide(tall_hz, LOWEST_HZ[:3]))
        self.assert_within("shifts", [pair["shift_cents"] for pair in pairs] - expected_cents, 8, "cents")
        self.assertEqual(len(scenes_in((self.folder / "page.html").read_text())), 2)

    def test_a_solid_is_compared_with_a_plate_and_with_a_recording(self) -> None:
        plate: str = (f'[body]\nkind = "plate"\nthickness = {HEIGHT_M}\nmaterial = "wood"\n'
                      f'outline = [[0, 0], [{LENGTH_M}, 0], [{LENGTH_M}, {WIDTH_M}], [0, {WIDTH_M}]]\n'
                      + bar()[bar().index("[modes]"):])
        self.render(self.database, "--note", "C4", "--seconds", 1)
        for other in (self.write("plate.toml", plate), "out.wav"):
            found: dict[int, float] = {pair["mode_a"]: pair["frequency_b_hz"] for pair in self.pairs(other)}
            assert_allclose([found[3], found[4]], LOWEST_HZ[2:], 0.005, err_msg=other)


class ChangedBar(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        write_boxes(self.folder / "bar.step", (0, 0, 0, *SIZE_M))

    def test_each_part_gets_an_isotropic_twin(self) -> None:
        # Its second half is named by a [[part]], and has a copy of the same wood.
        write_boxes(self.folder / "halves.step",
                    *((x_m, 0, 0, LENGTH_M / 2, *SIZE_M[1:]) for x_m in (0, LENGTH_M / 2)))
        copy: str = bar()[bar().index("[materials"):].replace("wood", "copy")
        part: str = '[[part]]\nat = [0.2, 0.006, 0.002]\nmaterial = "copy"\n'
        self.write("m.toml", bar("halves.step", count=2) + copy + part)
        result: dict[str, Any] = json.loads(self.chladni("compare", "m.toml", "--isotropic", "--json").stdout)
        self.assertRegex(result["twin"], "of wood: .* of copy: ")
        mean_pa: float = 0.91 * ((3 * YOUNG_PA + 3.6 * 2e9) / (1 - 0.09 * 2e9 / YOUNG_PA) + 4 * SHEAR_PA) / 8
        assert_allclose([pair["frequency_b_hz"] for pair in result["pairs"]],
                        [bending_hz(1, depth_m, mean_pa, mean_pa / 2.6) for depth_m in (HEIGHT_M, WIDTH_M)], 0.005)

    def test_a_sweep_over_files_and_grains(self) -> None:
        write_boxes(self.folder / "tall.step", (0, 0, 0, LENGTH_M, 0.006, 0.009))
        self.chladni("sweep", self.write("m.toml", bar(count=2)), "-o", "out",
                     "--vary", "body.shape=bar.step,tall.step", "--vary", "body.grain=[1,0,0],[0,0,1]")
        for name, tall_m in (("sweep", [0.006, 0.009]), ("tracks", [0.009, 0.006])):
            with open(self.folder / f"out/{name}.csv", newline="") as file:
                rows: list[dict[str, str]] = list(csv.DictReader(file))
            assert_allclose([[float(row["f1_hz"]), float(row["f2_hz"])] for row in rows],
                            [[bending_hz(1, depth_m, young_pa) for depth_m in depths_m]
                             for depths_m in ([HEIGHT_M, WIDTH_M], tall_m) for young_pa in (YOUNG_PA, 2e9)], 0.006)

    def test_a_solid_bars_constants_are_fitted(self) -> None:
        # The two shear moduli act together in torsion, so one is left at its true value.
        self.write("m.toml", bar(young_pa=1.25 * YOUNG_PA).replace(f"G_LR = {SHEAR_PA}", f"G_LR = {0.75 * SHEAR_PA}"))
        self.write("t.csv", "frequency_hz\n" + "\n".join(map(str, [*LOWEST_HZ, torsion_hz()])))
        (self.folder / "out").mkdir()
        self.chladni("fit", "m.toml", "--to", "t.csv", "-o", "out/fitted.toml",
                     "--vary", "materials.wood.E_L,materials.wood.G_LR")
        fitted: dict[str, Any] = tomllib.loads((self.folder / "out/fitted.toml").read_text())
        self.assertEqual(fitted["body"]["shape"], "../bar.step")
        self.assert_close("E_L", fitted["materials"]["wood"]["E_L"], YOUNG_PA, 0.01)
        self.assert_close("G_LR", fitted["materials"]["wood"]["G_LR"], SHEAR_PA, 0.03)
        for key in ("body.thickness", "body.shape"):
            refusal: str = self.chladni("fit", "m.toml", "--to", "t.csv", "--vary", key, "-o", "no.toml", code=2).stderr
            self.assertIn("fixed by its file", refusal)
        self.write("t.csv", "label,frequency_hz\nhum,200\n")
        refusal = self.chladni("fit", "m.toml", "--to", "t.csv", "--vary", "materials.wood.E_L", "-o", "no.toml",
                               code=2).stderr
        self.assertRegex(refusal, 'no mode is labelled "hum".*along z')

    def test_reuse_says_that_a_solid_is_solved_anew(self) -> None:
        self.assertNotIn("--reuse", self.solve(bar(count=1)).stderr)
        soft: str = bar(young_pa=8e9, count=1)
        self.assertIn("--reuse plate.h5: is not used", self.solve(soft, "--reuse", "plate.h5", output="soft.h5").stderr)
        assert_allclose(self.info("soft.h5")["modes"][0]["frequency_hz"], bending_hz(1, young_pa=8e9), 0.005)
