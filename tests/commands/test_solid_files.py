"""Solids from CAD files, surfaces and volume meshes."""
import json
import re
import shutil
import subprocess
import tomllib
from pathlib import Path
from typing import Any

import gmsh
import numpy as np

from harness import PROGRAM, SOURCE, CommandTest, assert_allclose
from solids import ascii_stl, binary_stl, box_facets, drawing, name_group, polygon, revolved_facets, save

SEEDS: Path = SOURCE / "tests/fuzz/seeds"
QUICK_AIR: str = '[air]\nradiation = "rayleigh"\n'
# Without Poisson's effect a bar's longitudinal modes are exactly those of a rod.
MATERIALS: str = """
[materials.light]
density = 1000
E = 1e10
nu = 0
[materials.heavy]
density = 4000
E = 4e10
nu = 0
"""


def model(file: str, tables: str = "", options: str = ', units = "mm"') -> str:
    body: str = f'[body]\nkind = "solid"\nshape = {{ file = "{file}"{options} }}\nmaterial = "light"\n'
    return body + tables + QUICK_AIR + MATERIALS


class SolidTest(CommandTest):
    def check(self, text: str, code: int = 0) -> subprocess.CompletedProcess:
        (self.folder / "solid-check.svg").unlink(missing_ok=True)
        return self.chladni("check", self.write("solid.toml", text), "--json", code=code)

    def assert_grams(self, text: str, grams: float, tolerance: float = 1e-5) -> str:
        result: subprocess.CompletedProcess = self.check(text)
        assert_allclose(1000 * json.loads(result.stdout)["mass_kg"], grams, tolerance)
        return result.stderr

    def stl(self, *facets: Any) -> str:
        return model(self.write("shape.stl", ascii_stl(np.vstack(facets))))

    def modes(self, text: str, label: str = "") -> np.ndarray:
        self.solve(text)
        return np.array([mode["frequency_hz"] for mode in self.info()["modes"] if mode["label"].startswith(label)])


class Reading(SolidTest):
    def test_cad_files_keep_their_units_and_their_curves(self) -> None:
        with drawing() as occ:
            occ.addCylinder(0, 0, 0, 0, 0, 100, 10)
            save(self.folder / "rod.step")
            save(self.folder / "rod.brep")
        self.assertEqual(self.assert_grams(model("rod.step", options=""), 10 * np.pi, 1e-4), "")
        self.assert_grams(model("rod.brep"), 10 * np.pi, 1e-4)
        self.assert_grams(model("rod.step", options=', units = "cm"'), 1e4 * np.pi, 1e-4)
        self.write("CM.STP", (self.folder / "rod.step").read_text().replace(".MILLI.", ".CENTI."))
        self.assert_grams(model("CM.STP", options=""), 1e4 * np.pi, 1e-4)
        # Four loose faces in inches, which have to be sewn.
        self.assert_grams(model(str(SEEDS / "corner.igs"), options=""), 2.54**3 * 4)

    def test_a_step_file_names_its_bodies_and_faces(self) -> None:
        with drawing() as occ:
            occ.addBox(0, 0, 0, 100, 20, 10)
            occ.addCylinder(50, 10, 10, 0, 0, 30, 5)
            save(self.folder / "two.step")
        text: str = (self.folder / "two.step").read_text()
        for entity, name in (("MANIFOLD_SOLID_BREP", "Bar"), ("MANIFOLD_SOLID_BREP", "Post"), ("ADVANCED_FACE", "End")):
            text = text.replace(f"{entity}('',", f"{entity}('{name}',", 1)
        tables: str = '[[part]]\ngroup = "post"\nmaterial = "heavy"\n[[support]]\ngroup = "End"\n'
        self.assert_grams(model(self.write("named.step", text), tables), 20 + 3 * np.pi, 1e-4)

    def test_untidy_facets_are_mended(self) -> None:
        box: np.ndarray = box_facets()
        half: np.ndarray = box_facets((50, 20, 10))
        a, b, c = box[0]
        halves: list[Any] = [[a, (a + b) / 2, c], [(a + b) / 2, b, c]]
        cases: dict[str, list[Any]] = {
            "inside out": [box[:, ::-1]],
            "some turned": [box[:5, ::-1], box[5:]],
            "one twice": [box, box[:1]],
            "a corner on an edge": [halves, box[1:]],
            "a facet without breadth": [halves, box[1:], [[a, b, (a + b) / 2]]],
            "rounded apart": [box + np.random.default_rng(1).uniform(-2e-4, 2e-4, box.shape)],
            "two halves with the same facets": [half, half[:, ::-1] * [-1, 1, 1]],
            "two halves with other facets": [half, half + [50, 0, 0]],
        }
        for name, facets in cases.items():
            with self.subTest(name):
                self.assertEqual(self.assert_grams(self.stl(*facets), 20, 1e-4), "")
        (self.folder / "binary.stl").write_bytes(binary_stl(box))
        self.assert_grams(model("binary.stl"), 20)

    def test_a_surface_inside_another_is_a_cavity(self) -> None:
        inner: np.ndarray = box_facets((50, 10, 4), (5, 5, 3))
        self.assertEqual(self.assert_grams(self.stl(box_facets(), inner[:, ::-1]), 18), "")
        self.assertIn("(30, 10, 5), which is taken as a cavity", self.assert_grams(self.stl(box_facets(), inner), 18))

    def test_an_obj_has_concave_faces_and_named_objects(self) -> None:
        file: str = str(SEEDS / "angle.obj")
        self.assert_grams(model(file), 3 + 3)
        self.assert_grams(model(file, '[[part]]\ngroup = "Upper"\nmaterial = "heavy"\n'), 3 + 12)

    def test_abaqus_instances_are_placed_and_glued(self) -> None:
        text: str = (SEEDS / "assembly.inp").read_text()
        nodes: str = re.search(r"\*Node\n(.*?)\*", text, re.S)[1]
        self.write("nodes.txt", nodes)
        self.write("split.inp", text.replace(nodes, "*INCLUDE, INPUT=nodes.txt\n"))
        for file in (str(SEEDS / "assembly.inp"), "split.inp"):
            warnings: str = self.assert_grams(model(file, '[[part]]\ngroup = "right"\nmaterial = "heavy"\n'), 10 + 40)
            self.assertIn("and not its *boundary, *material", warnings)

    def test_curved_bricks_and_wedges_keep_their_shape(self) -> None:
        for recombine in (0, 1):
            with drawing() as occ:
                face: int = polygon([[40, 0, 0], [50, 0, 0], [50, 0, 20], [40, 0, 20]])
                occ.revolve([(2, face)], 0, 0, 0, 0, 0, 1, np.pi / 2, [6], recombine=True)
                name_group("all", 3, [-99, -99, -99], [99, 99, 99])
                for file, incomplete in (("arc.msh", 0), ("arc.msh", 1), ("arc.inp", 1)):
                    save(self.folder / file, 3, RecombineAll=recombine, MeshSizeMin=5,
                         ElementOrder=2, SecondOrderIncomplete=incomplete)
                    with self.subTest(file=file, recombine=recombine, incomplete=incomplete):
                        self.assertEqual(self.assert_grams(model(file), np.pi / 4 * 18, 1e-4), "")

    def test_a_wood_without_a_grain_is_warned_of(self) -> None:
        text: str = self.stl(box_facets((20, 100, 10))).replace('"light"', '"sitka-spruce"')
        self.assertIn("grain = [0, 1, 0], radial = [1, 0, 0]", self.check(text).stderr)

    def test_info_and_render_load_no_mesher(self) -> None:
        libraries: str = self.shell("ldd", PROGRAM).stdout
        self.assertIn("libhdf5", libraries)
        self.assertNotRegex(libraries, "gmsh|libTK")


class Faults(SolidTest):
    def assert_drawn(self, text: str, complaint: str) -> None:
        self.assertRegex(self.check(text, code=2).stderr, f"solid.toml:\\d+: .*{complaint}.*see solid-check.svg")
        self.assertIn("from the front", (self.folder / "solid-check.svg").read_text())

    def test_faulty_surfaces_are_named_and_drawn(self) -> None:
        box: np.ndarray = box_facets()
        dented: np.ndarray = np.where((box == [100, 20, 10]).all(2, keepdims=True), [60, 10, -5], box)
        self.assert_drawn(self.stl(box[1:]), r"open surface, with a free edge at \((0, 10|50, 10|50, 20), 0\)")
        self.assert_drawn(self.stl(dented), r"crosses itself at \(.*, 0\)")
        self.assert_drawn(self.stl(box, box_facets((9, 9, 9), (95, 5, 5))), r"overlap at \(")
        self.assert_drawn(self.stl(box, box_facets((9, 9, 5), (100.5, 5, 2))),
                          r"2 loose pieces.*gap of about 0.5 at \(100.5, ")
        self.assert_drawn(self.stl(box, box + [100, 20, 10]), r"touch at \(100, 20, 10\)")
        self.assert_drawn(self.stl(box, box + [100, 20, 0]), r"touch at \(100, 20, ")
        self.assert_drawn(self.stl(box, [[[100, 20, 0], [100, 20, 10], [120, 30, 5]]]), r"free edge at \(110, 25, ")
        self.assert_drawn(self.stl(box[:1], box[:1, ::-1]), "give it a thickness")
        self.assert_drawn(model(str(SOURCE / "tests/cases/mesh.obj")), "open surface")

    def test_faulty_cad_models_are_named_and_drawn(self) -> None:
        for low_x, complaint in ((90, r"overlap around \(95, 10, 5\)"), (103, r"gap of about 3 at \(10[03], ")):
            with drawing() as occ:
                occ.addBox(0, 0, 0, 100, 20, 10)
                occ.addBox(low_x, 0, 0, 50, 20, 10)
                self.assert_drawn(model(save(self.folder / "two.step")), complaint)
        with drawing() as occ:
            occ.extrude([(2, polygon([[0, 0, 0], [90, 0, 0], [10, 40, 0], [40, 40, 0]]))], 0, 0, 10)
            self.assert_drawn(model(save(self.folder / "bow.brep")), r"crosses itself at \(30, 30, ")
        with drawing() as occ:
            occ.addDisk(0, 0, 7, 50, 50)
            self.assert_drawn(model(save(self.folder / "disc.step")), r"open surface.*free edge at \(-50, 0, 7\)")

    def test_doubtful_units_are_refused(self) -> None:
        self.stl(box_facets())
        self.assert_drawn(model("shape.stl", options=""), 'not say what its units are.*100 by 20 by 10.*units = "mm"')
        with drawing() as occ:
            occ.addBox(0, 0, 0, 0.4, 0.05, 0.02)
            self.assert_drawn(model(save(self.folder / "small.step"), options=""), 'hardly meant.*units = "m"')

    def test_places_must_be_on_the_solid(self) -> None:
        file: str = str(SEEDS / "assembly.inp")
        self.assert_drawn(model(file, '[[point]]\nname = "p"\nat = [0.05, 0.01, 0.05]\n'),
                          r"40 mm from the surface.*\(50, 10, 10\) mm")
        self.assert_drawn(model(file, "[[support]]\nfrom = [0.2, 0, 0]\nto = [0.3, 1, 1]\n"), "none of the surface")
        self.assert_drawn(model(file, "[[part]]\nat = [0.2, 0, 0]\n"), "inside no volume")
        self.assert_drawn(model(file, '[[listener]]\nname = "p"\nat = [0.02, 0.01, 0.005]\n'), "inside the body")
        self.assertRegex(self.check(model(file, '[[support]]\ngroup = "foot"\n'), code=2).stderr,
                         '"foot" is not among.*"Root"')

    def test_damaged_files_are_refused_with_their_place(self) -> None:
        cases: list[tuple[str, str, str]] = [
            ("a.stl", ascii_stl(box_facets()).replace("2.000000e+01", "nan", 1), 'a.stl:5: has "nan" in place of'),
            ("a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 3\n", 'a.obj:3: has "3" in place of one of the 2 vertices'),
            ("a.inp", "*NODE\n1, 0, 0, 0\n*ELEMENT, TYPE=C3D4\n7, 1, 2, 3, 4\n", "a.inp:4: element 7 has node 2"),
            ("a.inp", "*INCLUDE, INPUT=a.inp\n", "a.inp:1: includes too many files"),
            ("a.msh", (SEEDS / "pyramid.msh").read_text()[:-40], "a.msh:\\d+: is cut short"),
            ("a.step", (SOURCE / "tests/reference/undercut-bar.step").read_text()[:9000], "a.step: is not a STEP file"),
            ("a.3mf", "PK", "export it as STEP"),
        ]
        for name, text, complaint in cases:
            self.assertRegex(self.check(model(self.write(name, text)), code=2).stderr, complaint)
        (self.folder / "a.stl").write_bytes(binary_stl(box_facets())[:-60])
        self.assertIn("cut short after 10 of its 12 facets", self.check(model("a.stl"), code=2).stderr)

    def test_a_script_of_gmsh_is_not_run(self) -> None:
        self.write("a.msh", 'Printf("ran") > "ran.txt";\n')
        self.assertIn("is not a mesh of Gmsh", self.check(model("a.msh"), code=2).stderr)
        self.assertFalse((self.folder / "ran.txt").exists())


class Solving(SolidTest):
    def test_a_clamped_bar_of_two_materials_from_every_kind_of_file(self) -> None:
        """Both halves have one speed c, so tan^2(2 pi f a / c) is the ratio of their impedances."""
        exact_hz: float = np.arctan(0.5) * np.sqrt(1e7) / (2 * np.pi * 0.05)
        placed: str = '[[part]]\nat = [0.07, 0.01, 0.005]\nmaterial = "heavy"\n'
        placed += '[[support]]\nfrom = [0, 0, 0]\nto = [0, 1, 1]\n'
        named: str = '[[part]]\ngroup = "right"\nmaterial = "heavy"\n[[support]]\ngroup = "root"\n'
        with drawing() as occ:
            occ.addBox(0, 0, 0, 50, 20, 10)
            occ.addBox(50, 0, 0, 50, 20, 10)
            texts: list[str] = [model(save(self.folder / "bar.step"), placed)]
            occ.removeAllDuplicates()
            for name, dimension, low, high in (("left", 3, 0, 50), ("right", 3, 50, 100), ("root", 2, 0, 0)):
                name_group(name, dimension, [low, 0, 0], [high, 20, 10])
            texts.append(model(save(self.folder / "bar.inp", 3, MeshSizeMin=20, MeshSizeMax=20), named))
            for version, binary, order in ((2.2, 0, 2), (2.2, 1, 1), (4.1, 0, 1), (4.1, 1, 2)):
                gmsh.model.mesh.setOrder(order)
                file: str = save(self.folder / f"bar-{version}-{binary}.msh", MshFileVersion=version, Binary=binary)
                texts.append(model(file, named))
        texts.append(model("bar.inp", named, ', units = "mm", remesh = true'))
        texts.append(model(shutil.copy(SEEDS / "assembly.inp", self.folder), named))
        left: np.ndarray = box_facets((50, 20, 10))
        self.write("bar.stl", ascii_stl(left, "left") + ascii_stl(left * [-1, 1, 1] + [100, 0, 0], "right"))
        texts.append(model("bar.stl", placed.replace("at = [0.07, 0.01, 0.005]", 'group = "right"')))
        for text in texts:
            with self.subTest(text.splitlines()[2]):
                found_hz: float = self.modes(text + "[modes]\ncount = 7\n", "along x")[0]
                self.assert_close("longitudinal", found_hz, exact_hz, 1e-3)

    def test_the_bell_as_a_solid_matches_the_revolved_one(self) -> None:
        revolved: str = (SOURCE / "tests/reference/bell.toml").read_text() + QUICK_AIR
        revolved = revolved.replace("count = 60", "count = 20")
        expected_hz: np.ndarray = self.modes(revolved.replace("count = 20", "count = 20\naccuracy = 1"))[:20]
        profile: np.ndarray = 1000 * np.array(tomllib.loads(revolved)["body"]["profile"])
        with drawing() as occ:
            face: int = polygon([[r, 0, z] for r, z in profile])
            occ.revolve([(2, face)], 0, 0, 0, 0, 0, 1, 2 * np.pi)
            occ.remove([(2, face)])
            save(self.folder / "bell.step")
        (self.folder / "bell.stl").write_bytes(binary_stl(revolved_facets(profile, 96)))
        for ending, bound in (("step", 0.005), ("stl", 0.01)):
            body: str = f'kind = "solid"\nshape = {{ file = "bell.{ending}", units = "mm" }}'
            text: str = re.sub("kind = .*\nprofile = .*", body, revolved)
            self.assert_close(ending, self.modes(text)[:20], expected_hz, bound)
