"""The modes of solids of any shape, against closed forms, benchmarks and other solvers."""
import re

import numpy as np
from scipy import optimize, special
from scipy.spatial.transform import Rotation

from harness import SOURCE, CommandTest
from solids import drawing, polygon, save

REFERENCE = SOURCE / "tests/reference"
DENSITY, YOUNG = 8000, 200e9
VACUUM = '[air]\nloading = false\ndamping = false\nradiation = "rayleigh"\n'


def metal(nu=0.3, name="metal", density=DENSITY, young=YOUNG, loss=0.001):
    return f"[materials.{name}]\ndensity = {density}\nE = {young}\nnu = {nu}\nloss = {loss}\n"


def model(file, modes, rest):
    return (f'[body]\nkind = "solid"\nshape = {{ file = "{file}", units = "m" }}\nmaterial = "metal"\n'
            f"[modes]\n{modes}\n{rest}")


def support(low, high, hold=None):
    return f"[[support]]\nfrom = {low}\nto = {high}\n" + (f"hold = {hold}\n" if hold else "")


def roots(function, low, high):
    grid = np.linspace(low, high, 2000)
    return np.array([optimize.brentq(function, a, b) for a, b in zip(grid, grid[1:]) if function(a) * function(b) < 0])


def cents(found, expected):
    return 1200 * np.log2(np.divide(found, expected))


class SolidModes(CommandTest):
    def cad(self, name, draw):
        with drawing() as occ:
            draw(occ)
            return save(self.folder / name)

    def block(self, *size):
        return self.cad("block.brep", lambda occ: occ.addBox(0, 0, 0, *size))

    def modes(self, text):
        self.said = self.solve(text)
        self.solved = self.info()
        self.labels = [mode["label"] for mode in self.solved["modes"]]
        self.errors = np.array([mode["error_cents"] for mode in self.solved["modes"]])
        return np.array([mode["frequency_hz"] for mode in self.solved["modes"]])

    def test_the_undercut_bar_matches_its_reference(self):
        text = (REFERENCE / "undercut-bar.toml").read_text().replace('"undercut', f'"{REFERENCE}/undercut')
        found = self.modes(text + VACUUM)
        reference = np.loadtxt(REFERENCE / "undercut-bar.csv", delimiter=",", skiprows=1)[:, 1]
        self.assert_close("20 modes", found, reference, 7e-3)
        converged = np.loadtxt(REFERENCE / "undercut-bar-converged.csv", delimiter=",", skiprows=1)[:, 1]
        self.assert_within("error over estimate", cents(found, converged).max() / self.errors.max(), 1, "")
        self.assertEqual(self.solved["rigid_modes"], 6)
        self.assertIn("none missing", self.said.stdout.lower())

    def test_nafems_fv52(self):
        corners = [[0, 0, 0], [10, 0, 0], [10, 10, 0], [0, 10, 0]]
        edges = "".join(support(corners[i - 1], corners[i], '"z"') for i in range(4))
        found = self.modes(model(self.block(10, 10, 1), "count = 7", metal() + VACUUM + edges))
        self.assert_close("FV52", found[abs(found - 193.59).argmin()], 193.59, 3e-3)
        self.assertEqual(self.solved["rigid_modes"], 3)
        self.assertIn("holds a line or a point", self.said.stdout + self.said.stderr)

    def test_a_sphere_has_lambs_modes(self):
        radius, nu = 0.1, 0.3
        shear = np.sqrt(YOUNG / (2 * (1 + nu)) / DENSITY)
        ratio = np.sqrt((1 - 2 * nu) / (2 - 2 * nu))
        j = special.spherical_jn

        def twisting(n):
            return lambda b: (n - 1) * j(n, b) - b * j(n + 1, b)

        def swelling(n):
            def determinant(b):
                a = ratio * b
                return (((n * n - n - b * b / 2) * j(n, a) + 2 * a * j(n + 1, a))
                        * ((n * n - 1 - b * b / 2) * j(n, b) + b * j(n + 1, b))
                        - n * (n + 1) * ((n - 1) * j(n, a) - a * j(n + 1, a)) * twisting(n)(b))
            return determinant

        exact = sorted(b * shear / (2 * np.pi * radius) for n in range(1, 5) for family in (twisting, swelling)
                       for b in roots(family(n), 1, 4.2) for _ in range(2 * n + 1))
        sphere = self.cad("sphere.brep", lambda occ: occ.addSphere(0, 0, 0, radius))
        top_hz = 4.2 * shear / (2 * np.pi * radius)
        found = self.modes(model(sphere, f"up_to = {top_hz}", metal(nu) + VACUUM))
        self.assertEqual(len(found), len(exact))
        self.assert_within("27 modes", cents(found, exact), 8, " cents")

    def test_a_thin_wall_neither_locks_nor_hides_its_error(self):
        # Navier's plate: each edge is held upright and along itself.
        sides = "".join(support([x, 0, 0], [x, 0.3, 0.001], '["y", "z"]') for x in (0, 0.4))
        sides += "".join(support([0, y, 0], [0.4, y, 0.001], '["x", "z"]') for y in (0, 0.3))
        found = self.modes(model(self.block(0.4, 0.3, 0.001), "count = 6", metal() + VACUUM + sides))
        squares = np.sort([np.pi**2 * ((m / 0.4) ** 2 + (n / 0.3) ** 2) for m in range(1, 6) for n in range(1, 6)])[:6]
        # Kirchhoff's frequencies, with the first correction for shear and rotary inertia.
        exact = squares * 1e-3 * np.sqrt(YOUNG / (12 * 0.91 * DENSITY)) / (2 * np.pi)
        exact /= np.sqrt(1 + squares * 1e-6 * (17 - 7 * 0.3) / (60 * (1 - 0.3)))
        self.assert_within("6 modes", cents(found, exact), 8, " cents")
        self.assert_within("error over estimate", abs(cents(found, exact)).max() / self.errors.max(), 1, "")
        self.assertEqual(self.solved["rigid_modes"], 0)

    def test_a_held_rod_carries_a_mass(self):
        length, area, added = 0.2, 0.03**2, 1.0
        rest = metal(0) + VACUUM + support([0, 0, 0], [0, 0.03, 0.03])
        rest += f"[[mass]]\nmass = {added}\nfrom = [{length}, 0, 0]\nto = [{length}, 0.03, 0.03]\n"
        rest += f'[[point]]\nname = "tip"\nat = [{length}, 0.015, 0.015]\n'
        found = self.modes(model(self.block(length, 0.03, 0.03), "count = 8", rest))
        own = DENSITY * area * length
        phase = roots(lambda x: x * np.sin(x) - own / added * np.cos(x), 0, 2)[0]
        exact = phase * np.sqrt(YOUNG / DENSITY) / (2 * np.pi * length)
        mode = self.labels.index("along x")
        self.assert_close("frequency", found[mode], exact, 1e-4)
        self.assert_close("mass", self.solved["mass_kg"], own + added, 1e-6)
        modal_mass = own * (0.5 - np.sin(2 * phase) / (4 * phase)) / np.sin(phase) ** 2 + added
        peak = abs(self.response("plate.h5", "tip", "tip", [found[mode]])[0])
        self.assert_close("mobility", peak, 1 / (2 * np.pi * exact * 0.001 * modal_mass), 2e-3)

    def test_a_slanted_support_holds_along_its_own_direction(self):
        def draw(occ):
            occ.rotate([(3, occ.addBox(0, 0, 0, 0.2, 0.03, 0.03))], 0, 0, 0, 0, 0, 1, np.pi / 4)
        middle = [-0.015 / np.sqrt(2), 0.015 / np.sqrt(2), 0.015]
        rest = metal(0) + VACUUM + f"[[support]]\nat = {middle}\nradius = 0.014\nhold = [1, 1, 0]\n"
        turned = self.modes(model(self.cad("rod.brep", draw), "count = 6\naccuracy = 8", rest))
        self.assertEqual(self.solved["rigid_modes"], 3)
        rest = metal(0) + VACUUM + '[[support]]\nat = [0, 0.015, 0.015]\nradius = 0.014\nhold = "x"\n'
        self.assert_close("6 modes", turned, self.modes(model(self.block(0.2, 0.03, 0.03), "count = 6", rest)), 5e-3)

    def test_one_box_holds_a_face_and_a_line_as_two_do(self):
        def draw(occ):
            outline = [(0, 0), (0.02, 0), (0.02, 0.01), (0.17, 0.01), (0.18, 0), (0.19, 0.01), (0.19, 0.03), (0, 0.03)]
            occ.extrude([(2, polygon([(x, 0, z) for x, z in outline]))], 0, 0.03, 0)
        text = model(self.cad("feet.brep", draw), "count = 3\naccuracy = 100", metal() + VACUUM)
        apart = self.modes(text + support([0, 0, 0], [0.1, 1, 0]) + support([0.1, 0, 0], [1, 1, 0]))
        self.assert_close("3 modes", self.modes(text + support([0, 0, 0], [1, 1, 0])), apart, 0.03)

    def test_a_shallow_box_holds_a_round_rod_and_a_tangent_one_is_refused(self):
        rod = self.cad("rod.brep", lambda occ: occ.addCylinder(0, 0, 0, 0.1, 0, 0, 0.01))
        text = model(rod, "count = 2\naccuracy = 100", metal() + VACUUM)
        self.modes(text + support([0.04, -1, -1], [0.06, 1, -0.0097]))
        self.assertEqual(self.solved["rigid_modes"], 0)
        file = self.write("grazed.toml", text + support([0.04, -1, -1], [0.06, 1, -0.01]))
        self.assertRegex(self.chladni("solve", file, "-o", "grazed.h5", code=2).stderr, "support 1 only grazes")

    def test_a_mass_on_a_line_is_refused(self):
        rest = metal() + "[[mass]]\nmass = 0.3\nfrom = [0.1, 0, 0.03]\nto = [0.1, 1, 0.03]\n"
        file = self.write("line.toml", model(self.block(0.2, 0.03, 0.03), "count = 2", rest))
        self.assertRegex(self.chladni("solve", file, "-o", "line.h5", code=2).stderr, "mass 1 lies on a line")

    def test_a_part_keeps_the_bodys_radial_direction(self):
        wood = (REFERENCE / "undercut-bar.toml").read_text().split("[materials.rosewood]")[1]
        text = model(self.block(0.2, 0.05, 0.02), "count = 3", f"[materials.metal]{wood}{VACUUM}")
        text = text.replace("[modes]", 'grain = "x"\nradial = "z"\n[modes]')
        part = '[[part]]\nat = [0.1, 0.02, 0.01]\ngrain = "x"\n'
        self.assert_close("3 modes", self.modes(text + part), self.modes(text), 1e-6)

    def test_glued_rods_share_a_wave_and_its_loss(self):
        def draw(occ):
            occ.addBox(0, 0, 0, 0.1, 0.03, 0.03)
            occ.addBox(0.1, 0, 0, 0.06, 0.03, 0.03)
        rest = metal(0) + metal(0, "light", 2700, 70e9, 0.01) + VACUUM
        rest += '[[part]]\nat = [0.13, 0.01, 0.01]\nmaterial = "light"\n'
        found = self.modes(model(self.cad("rods.brep", draw), "count = 10", rest))

        def pitch(first_young, second_young):
            def mismatch(omega):
                return (np.sqrt(first_young * DENSITY) * np.sin(a := omega * 0.1 / np.sqrt(first_young / DENSITY))
                        * np.cos(b := omega * 0.06 / np.sqrt(second_young / 2700))
                        + np.sqrt(second_young * 2700) * np.sin(b) * np.cos(a))
            return roots(mismatch, 1e3, 2e5)[0] / (2 * np.pi)

        mode = self.labels.index("along x")
        self.assert_close("frequency", found[mode], pitch(YOUNG, 70e9), 1e-4)
        # A part's share of the strain energy is the elasticity of the squared frequency to its modulus.
        share = 2 * np.log(pitch(YOUNG, 70.007e9) / pitch(YOUNG, 70e9)) / np.log(1.0001)
        self.assert_close("loss", self.solved["modes"][mode]["loss_factor"], 0.001 + 0.009 * share, 1e-3)

    def test_the_grain_turns_with_the_body(self):
        def draw(occ):
            occ.rotate([(3, occ.addBox(0, 0, 0, 0.2, 0.05, 0.02))], 0, 0, 0, 1, 1, 1, 1)
        wood = (REFERENCE / "undercut-bar.toml").read_text().split("[materials.rosewood]")[1]
        text = model(self.block(0.2, 0.05, 0.02), "count = 10", f"[materials.metal]{wood}{VACUUM}")
        straight = self.modes(text.replace("[modes]", 'grain = "x"\nradial = "y"\n[modes]'))
        grain, radial, _ = Rotation.from_rotvec(np.ones(3) / np.sqrt(3)).apply(np.eye(3)).tolist()
        text = text.replace("block.brep", self.cad("turned.brep", draw))
        turned = self.modes(text.replace("[modes]", f"grain = {grain}\nradial = {radial}\n[modes]"))
        self.assert_within("10 modes", cents(turned, straight), 4, " cents")

    def test_a_job_too_large_is_refused_before_it_is_meshed(self):
        text = model(self.block(3, 3, 0.001), "up_to = 20000", metal())
        said = self.chladni("solve", self.write("large.toml", text), "-o", "large.h5", code=2, timeout=120).stderr
        self.assertRegex(said, r"large.toml:\d+.* asks for about \d+ modes")
        # Courant's count for a plate.
        expected = 9 / 2 * 20000 / (1e-3 * np.sqrt(YOUNG / (12 * 0.91 * DENSITY)))
        self.assert_close("count", float(re.search(r"about (\d+)", said)[1]), expected, 0.1)
        self.assertFalse((self.folder / "large.h5").exists())
