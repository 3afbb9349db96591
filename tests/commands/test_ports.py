"""A point's direction and patch, against closed forms."""
import json

import h5py
import numpy as np
from scipy import special

from harness import PLATE, SOURCE, CommandTest, assert_allclose
from test_mounting import RING

FREE = PLATE.replace('"supported"', '"free"')


def point(name, at, rest=""):
    return f'[[point]]\nname = "{name}"\nat = {at}\n{rest}\n'


def disc_mean(wavenumber_times_radius):
    """The mean over a disc of any field with one wavenumber, over its value at the centre."""
    return 2 * special.j1(wavenumber_times_radius) / wavenumber_times_radius


class Ports(CommandTest):
    def shapes(self):
        with h5py.File(self.folder / "plate.h5") as file:
            return file["playback/elastic/port_shape"][:]

    def inverse_mass(self, name, hz=0.01):
        return (2j * np.pi * hz * self.response("plate.h5", name, name, [hz])[0]).real

    def test_a_patch_takes_the_mean_of_a_plate(self):
        self.solve(PLATE + point("patch", [0.1, 0.11], 'radius = "6 cm"'))
        wavenumbers = np.pi * np.hypot(np.array([1, 2, 1]) / 0.4, np.array([1, 1, 2]) / 0.3)
        shapes = self.shapes()[:3]
        self.assert_close("shapes", shapes[:, 1] / shapes[:, 0], disc_mean(0.06 * wavenumbers), 0.002)

    def test_a_patch_takes_the_mean_of_a_head(self):
        with h5py.File(SOURCE / "tests/formats/version-2.h5") as file:
            drum = file["model/text"].asstr()[()].split("[instrument]")[0].split("[[point]]")[0]
        self.solve(drum + point("a", [0.04, 0], "angle = 30") + point("b", [0.04, 0], "angle = 30\nradius = 0.05"))
        shapes = self.shapes()
        self.assert_close("shapes", shapes[:, 1] / shapes[:, 0], disc_mean(0.5 * np.array([2.40483, 3.83171, 3.83171])),
                          0.005)

    def test_a_free_plate_yields_along_any_direction_as_a_rigid_body(self):
        self.solve(FREE + point("x", [0.2, 0.05], "direction = [2, 0, 0]")
                   + point("skew", [0.3, 0.15], "direction = [0, 3, 4]"))
        # 1/m + |r x d|^2 / I about each axis, with the upper surface 0.5 mm over the centre of mass.
        inertia = 0.96 / 12 * np.array([0.3**2, 0.4**2, 0.3**2 + 0.4**2])
        expected = [1 / 0.96 + (np.cross(arm, direction)**2 / inertia).sum()
                    for arm, direction in (([0, -0.1, 5e-4], [1, 0, 0]), ([0.1, 0, 5e-4], [0, 0.6, 0.8]))]
        self.assert_close("inverse mass", [self.inverse_mass("x"), self.inverse_mass("skew")], expected, 0.001)
        self.chladni("export", "plate.h5", "--format", "json", "-o", "modes.json")
        ports = json.loads((self.folder / "modes.json").read_text())["ports"]
        assert_allclose([port["direction"] for port in ports], [[0, 0, 1], [1, 0, 0], [0, 0.6, 0.8]])

    def test_a_free_ring_yields_along_any_direction_as_a_rigid_body(self):
        direction = np.array([1, 2, 2]) / 3
        self.solve(RING + point("skew", [0.101, 0.01], "angle = 40\ndirection = [1, 2, 2]"))
        mass = 8000 * np.pi * (0.101**2 - 0.099**2) * 0.01
        polar = mass * (0.101**2 + 0.099**2) / 2
        inertia = np.array([polar / 2 + mass * 0.01**2 / 12] * 2 + [polar])
        arm = [0.101 * np.cos(np.radians(40)), 0.101 * np.sin(np.radians(40)), 0.005]
        self.assert_close("inverse mass", self.inverse_mass("skew"),
                          1 / mass + (np.cross(arm, direction)**2 / inertia).sum(), 0.001)

    def test_a_ring_bends_without_stretching_along_its_tangent(self):
        self.solve(RING + point("out", [0.099, 0.005], "direction = [1, 0, 0]")
                   + point("around", [0.099, 0.005], "direction = [0, 1, 0]"))
        shapes = self.shapes()[:2]
        # For two waves v = w / 2 on the middle line, and the section's rotation adds (n - 1/n) w h / 2R inside.
        self.assert_close("tangent over normal", np.linalg.norm(shapes[:, 2]) / np.linalg.norm(shapes[:, 1]),
                          0.5 + 1.5 * 0.001 / 0.1, 0.005)

    def test_the_top_of_a_box_moves_in_its_plane(self):
        box = '[box]\ndepth = "5 cm"\n' + point("edgeways", [0.1, 0.11], "direction = [1, 0, 0]")
        self.solve(PLATE + box + point("before", [0.099, 0.11]) + point("after", [0.101, 0.11]))
        shapes = self.shapes()[:3]
        # Kirchhoff: u = -z dw/dx.
        self.assert_close("shapes", shapes[[0, 2], 1], (-5e-4 * (shapes[:, 3] - shapes[:, 2]) / 0.002)[[0, 2]], 0.02)

    def test_mistakes_are_named(self):
        causes = {
            PLATE + point("p", [0.1, 0.1], "direction = [0, 0, 0]"): "direction must not be zero",
            PLATE + point("p", [0.1, 0.1], "direction = [0, 1]"): r"\[x, y, z\]",
            PLATE + point("p", [0.1, 0.1], "radius = 0.2"): "reaches beyond the plate",
            RING + point("p", [0.101, 0], "radius = 1"): "larger than the body",
            (SOURCE / "examples/tom.toml").read_text() + point("p", [0.05, 0], "direction = [1, 0, 0]"): "its normal",
        }
        for model, cause in causes.items():
            result = self.chladni("check", self.write("m.toml", model), code=2)
            self.assertRegex(result.stderr, rf"m.toml:\d+: .*{cause}")
