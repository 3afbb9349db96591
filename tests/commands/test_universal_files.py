"""What Universal Files say of their sensors, data and axes; and the shapes that `export` writes into them."""
import json

import h5py
import numpy as np
from scipy.spatial.transform import Rotation

from harness import FORMAT_1, PLATE, SOLVED, assert_allclose
from responses import CASES, MEASURED, ResponseTest, dataset, function, mobility, reals, table, wholes

HZ: np.ndarray = np.arange(20, 700, 0.7)
RANDOM: np.random.Generator = np.random.default_rng(4)
POINTS: np.ndarray = RANDOM.uniform(-0.3, 0.3, (6, 3))
MOTION: np.ndarray = RANDOM.uniform(-1, 1, (6, 3))
ORIGIN: np.ndarray = np.array([0.1, -0.2, 0.05])
AXES: np.ndarray = Rotation.from_rotvec([0.3, -0.9, 0.5]).as_matrix()  # A row for each.


def node_values(values):
    return "".join(wholes(node + 1) + reals(np.array(row).view(float)) for node, row in enumerate(values))


def mode_55(values, data_type=8, hz=100):
    return dataset(55, "NONE\n" * 5 + wholes(1, 2, 2, data_type, 2, 3) + wholes(2, 4, 1, 1) + reals([hz, 1, 0.01, 0])
                   + node_values(values))


def mode_2414(values, figures, analysis=2, data_type=8, location=1):
    form = wholes(1, analysis, 3, data_type, 6 if np.iscomplexobj(values) else 2, len(values[0]))
    return dataset(2414, wholes(1) + "Mode\n" + wholes(location) + "NONE\n" * 5 + form + wholes(*[0] * 8) + wholes(0, 0)
                   + reals(figures) + node_values(values))


def nodes_15(coordinates, definition=0, displacement=0):
    return dataset(15, "".join(wholes(node + 1, definition, displacement, 8)[:-1] + reals(at)
                               for node, at in enumerate(coordinates)))


def system_18(number, kind, parent, points):
    return wholes(number, kind, parent, 8, 1) + "S\n" + reals(np.ravel(points))


def coordinates(kind, points):
    """Cartesian, cylindrical or spherical ones, in the system of ORIGIN and AXES."""
    x, y, z = AXES @ (points - ORIGIN).T
    azimuth, across = np.degrees(np.arctan2(y, x)), np.hypot(x, y)
    return np.transpose([(x, y, z), (across, azimuth, z),
                         (np.hypot(across, z), np.degrees(np.arctan2(across, z)), azimuth)][kind])


def components(kind):
    """Of MOTION, along the directions in which each coordinate grows."""
    slopes = np.array([coordinates(kind, POINTS + 1e-7 * step) - coordinates(kind, POINTS) for step in np.eye(3)])
    return np.einsum("inc,ni->nc", slopes / np.linalg.norm(slopes, axis=0), MOTION)


class Reading(ResponseTest):
    def assert_shape(self, text, motion=MOTION):
        found = self.analyze(self.write("t.uff", text))
        with h5py.File(self.folder / "m.h5") as file:
            assert_allclose(file["tested/position"], POINTS, 0, 2e-5)
            assert_allclose(file["tested/displacement"], [motion], 0, 2e-4)
        self.assertEqual(found["warnings"], [])
        return found["modes"][0]

    def test_the_cases(self):
        numbered = self.analyze(CASES / "uff58-numbered.uff")
        expected = self.response("m.h5", "node1", "node2", [150, 300])
        named = self.analyze(CASES / "uff58-named.uff")
        self.assertEqual((named["points"], named["warnings"]), (["bass", "treble"], []))
        assert_allclose([self.figures(one, "frequency_hz") for one in (named, numbered)], [[150, 300]] * 2, 1e-4)
        assert_allclose(self.response("m.h5", "bass", "treble", [150, 300]), expected, 1e-6)
        self.assert_warns(self.analyze(CASES / "uff58-volts.uff"), "--force-scale")
        self.assertEqual(self.figures(self.analyze(CASES / "uff55-reaction.uff"), "frequency_hz"), [100])
        self.chladni("new", "shell", "-o", "shell.toml")
        self.chladni("solve", "shell.toml", "-o", "shell.h5")
        local, plain = (json.loads(self.chladni("compare", CASES / f"uff55-{axes}-axes.uff", "shell.h5", "--json")
                                   .stdout)["pairs"] for axes in ("local", "global"))
        self.assertEqual(len(local), 3)
        assert_allclose([pair["mac"] for pair in local], [pair["mac"] for pair in plain], 1e-4)

    def test_entities_name_only_what_numbers_do_not(self):
        def responses(source, *targets):
            return self.write("y.uff", "".join(function(HZ, mobility(HZ, 0, i), to, source)
                                               for i, to in enumerate(targets)))
        self.assertEqual(self.analyze(responses(("hammer", 1), ("acc A", 1), ("acc B", 2)))["points"],
                         ["node1", "node2"])
        self.assertEqual(self.analyze(responses(("hammer", 0), ("laser", 0)))["undetermined"], [])
        self.assert_mobility("laser", "laser")
        self.assert_warns(self.analyze(responses(("NONE", 0), ("NONE", 0), ("NONE", 0))), "differ much")
        self.assertEqual(self.analyze(responses(("top", 1), ("top", 1), ("back", 1)))["points"],
                         ["top-node1", "back-node1"])
        model = MEASURED + '[[response]]\nfile = "y.uff"\n[[point]]\nname = "a"\n'
        self.analyze(self.write("m.toml", model + 'entity = "back"\nnode = 1\n'))
        self.assert_mobility("top-node1", "a", (0, 1))
        responses(("hammer", 0), ("bass", 0), ("treble", 0))
        self.analyze(self.write("m.toml", model + 'entity = ["hammer", "bass"]'))
        self.assert_mobility("a", "treble", (0, 1))
        responses(("bass", 0), ("bass", 0))
        for key in ("node = 0", 'entity = "bass"'):
            self.assertEqual(self.analyze(self.write("m.toml", model + key))["points"], ["a"])

    def test_volts_need_a_scale(self):
        for below, above in (((1, "V"), (11, "m/s")), ((13, "V"), (11, "m/s")), ((0, "NONE"), (11, "m/s/V"))):
            found = self.analyze(self.write("y.uff", function(HZ, 440 * mobility(HZ), above=above, below=below)))
            self.assert_tap(found)
            self.assert_warns(found, "--force-scale")
            self.assertEqual(self.info("m.h5")["undetermined"], ["masses", "levels"])
        self.assertIn("Not determined", self.chladni("response", "m.h5", "--from", "node1", "--to", "node1").stderr)
        played = self.chladni("render", "m.h5", "--strike", "node1", "-o", "x.wav")
        self.assertIn("at an arbitrary level", played.stdout)
        model = self.write("m.toml", MEASURED + '[[response]]\nfile = "y.uff"\nforce_scale = "0.44 kN/V"\n')
        for words in (("y.uff", "--force-scale", "440 N"), ("y.uff", "--force-scale", "2.2727 mV/N"), (model,)):
            found = self.analyze(*words)
            self.assertEqual((found["warnings"], found["undetermined"]), ([], []))
            self.assert_mobility("node1", "node1")
        volts = 440 * 2j * np.pi * HZ * mobility(HZ) / 980.665
        self.write("y.uff", function(HZ, 1000 * volts, above=(0, "mV"), below=(0, "V")))
        self.assert_warns(self.analyze("y.uff"), "--response-scale")
        self.analyze("y.uff", "--force-scale", 440, "--response-scale", "10 mV/g")
        self.assert_mobility("node1", "node1")
        self.assertIn("must be the force", self.chladni("analyze", "y.uff", "--force-scale", "3 Pa", code=2).stderr)
        newtons = self.write("y.uff", function(HZ, mobility(HZ)))
        self.assertIn("holds no force whose unit", self.chladni("analyze", newtons, "--force-scale", 2, code=2).stderr)

    def test_a_force_over_time_in_volts(self):
        time = np.arange(12000) / 4000
        force = 30 * np.exp(-((time - 0.05) / 4e-4) ** 2)
        velocity = np.fft.irfft(np.fft.rfft(force) * mobility(np.fft.rfftfreq(len(time), 1 / 4000)))
        self.write("y.uff", function(time, force / 440, ("hammer", 0), above=(13, "V"), kind=1)
                   + function(time, velocity, ("laser", 0), kind=1))
        self.write("y.csv", table("Time (s),Force (mV),Velocity (m/s)", time, force / 0.44, velocity))
        for file, point in (("y.uff", "hammer"), ("y.csv", "bridge")):
            self.assert_warns(self.analyze(file), "--force-scale")
            self.analyze(file, "--force-scale", "440 N")
            self.assert_mobility(point, point)

    def test_functions_that_lack_something(self):
        values = mobility(HZ, 0, 1)
        for words, text in (("lacks a driving-point", function(HZ, values, ("NONE", 2))),
                            ("no force but a motion", function(HZ, values, below=(12, "g"))),
                            ("no force but a motion", function(HZ, values, below=(0, "NONE"), kind=5)),
                            ("without phase", function(HZ, abs(values), ("NONE", 2))),
                            ("without phase", function(HZ, abs(mobility(HZ)))),
                            ("spectrum of a signal", function(HZ, abs(values) ** 2, above=(12, "g^2/Hz"), kind=9))):
            found = self.analyze(self.write("y.uff", text))
            self.assert_tap(found, t60_bound=None if "signal" in words else 0.02)
            self.assert_warns(found, words)

    def test_only_motions_are_modes(self):
        others = "".join(mode_55(1e4 * MOTION, data_type) for data_type in (12, 9, 2, 15))
        self.assert_shape(nodes_15(POINTS) + others + mode_55(MOTION))
        self.assert_shape(nodes_15(POINTS) + mode_55(MOTION, 11))
        self.assertIn("lacks", self.chladni("analyze", self.write("t.uff", mode_55(MOTION, 9)), code=2).stderr)

    def test_dataset_2414(self):
        normal = [0, 100, 0, 4, 0.01, 0] + [0] * 6
        with_rotations = np.hstack([2 * MOTION, 9 * MOTION])
        others = "".join(mode_2414(MOTION, normal, *form) for form in ((2, 9, 1), (1, 8, 1), (2, 8, 2)))
        mode = self.assert_shape(nodes_15(POINTS) + others + mode_2414(with_rotations, normal))
        assert_allclose([mode["frequency_hz"], mode["loss_factor"]], [100, 0.02])
        pole = 200 * np.pi * (-0.01 + 1j * np.sqrt(1 - 1e-4))
        damped = [0] * 6 + [pole.real, pole.imag, 0, 2 * pole.imag, 0, 0]
        mode = self.assert_shape(nodes_15(POINTS) + mode_2414(MOTION * np.exp(0.4j), damped, 3))
        assert_allclose([mode["frequency_hz"], mode["loss_factor"]], [100, 0.02], 1e-5)

    def test_coordinate_systems_of_every_kind(self):
        three_points = ORIGIN + np.array([[0, 0, 0], [2, 0, 0], [0.5, 0, 1]]) @ AXES
        for kind in range(3):
            with self.subTest(kind):
                shape = mode_55(components(kind))
                self.assert_shape(nodes_15(coordinates(kind, POINTS), 7, 7) + shape
                                  + dataset(18, system_18(7, kind, 0, three_points)))
                # The global axes again, given in the coordinates of a system that comes later.
                nested = system_18(3, 0, 7, coordinates(kind, np.array([[0, 0, 0], [1, 0, 0], [0, 0, 1]])))
                self.assert_shape(dataset(18, nested + system_18(7, kind, 0, three_points)) + nodes_15(POINTS, 3, 3)
                                  + mode_55(MOTION))
                matrix = "".join(reals(row) for row in [*AXES, 1000 * ORIGIN])
                nodes = "".join(wholes(node + 1, 7, 7, 8) + reals(1000 * at) for node, at in enumerate(POINTS))
                self.assert_shape(dataset(164, wholes(5) + reals([1000, 1000, 1]) + reals([273.15]))
                                  + dataset(2420, wholes(1) + "Part\n" + wholes(7, kind, 8) + "S\n" + matrix)
                                  + dataset(2411, nodes) + shape)
        self.assert_warns(self.analyze(self.write("t.uff", nodes_15(POINTS, 0, 5) + mode_55(MOTION))), "number 5")
        for systems, words in ((system_18(2, 0, 3, three_points) + system_18(3, 0, 2, three_points), "each other"),
                               (system_18(2, 0, 0, np.ones(9)), "right angles")):
            file = self.write("t.uff", dataset(18, systems) + nodes_15(POINTS, 0, 2) + mode_55(MOTION))
            self.assertRegex(self.chladni("analyze", file, code=2).stderr, rf"^t.uff:\d+: dataset 18 .*{words}")
            self.assert_shape(dataset(18, systems) + nodes_15(POINTS) + mode_55(MOTION))


class Exporting(ResponseTest):
    def round_trip(self, database="plate.h5"):
        """The nodes, the frequencies and the shapes, as our own reader finds them in the export."""
        self.assertEqual(self.chladni("export", database, "--format", "uff", "-o", "s.uff").stderr, "")
        found = self.analyze("s.uff")
        with h5py.File(self.folder / "m.h5") as file:
            return file["tested/position"][:], self.figures(found, "frequency_hz"), file["tested/displacement"][:]

    def test_a_bent_plates_face_moves_with_its_slope(self):
        self.solve(PLATE)
        points, _, shapes = self.round_trip()
        x, y = np.pi * points[:, 0] / 0.4, np.pi * points[:, 1] / 0.3
        amplitude = 2 / np.sqrt(8000 * 0.4 * 0.3 * 1e-3) * np.sign(shapes[0, :, 2].sum())
        slopes = amplitude * np.pi * np.transpose([np.cos(x) * np.sin(y) / 0.4, np.sin(x) * np.cos(y) / 0.3])
        self.assert_within("in the plane", 100 * (shapes[0, :, :2] / -5e-4 - slopes) / abs(slopes).max(), 1, "%")
        with h5py.File(self.folder / "plate.h5") as file:
            assert_allclose(shapes[:, :, 2], file["modes/shape"], 1e-5, 1e-7)
        self.assertIn("reusing", self.solve(PLATE).stderr)
        assert_allclose(self.round_trip()[2], shapes)
        self.chladni("calibrate", "plate.h5", "--to", self.write("t.csv", "mode,frequency_hz\n1,90\n"), "-o", "c.h5")
        assert_allclose(self.round_trip("c.h5")[2][:2], shapes[[1, 0]])

    def test_a_free_square_has_lames_mode_in_its_plane(self):
        self.solve(PLATE.replace("0.4", "0.2").replace("0.3]", "0.2]").replace('"1 mm"', '"60 mm"')
                   .replace("supported", "free").replace("count = 8", "count = 10"))
        points, frequencies_hz, shapes = self.round_trip()
        shape = shapes[np.argmin(abs(np.array(frequencies_hz) - np.sqrt(200e9 / 2.6 / 8000 / 2) / 0.2))]
        x, y = np.pi * points[:, :2].T / 0.2
        exact = np.transpose([np.cos(x) * np.sin(y), -np.sin(x) * np.cos(y), 0 * x])
        found = shape * np.sqrt(8000 * 0.04 * 0.06 / 2) * np.sign((shape * exact).sum())
        self.assert_within("shape", 100 * (found - exact), 1, "%")

    def test_a_ring_bends_without_stretching(self):
        self.solve('[body]\nkind = "revolved"\nmaterial = "steel"\n'
                   "profile = [[0.099, 0], [0.101, 0], [0.101, 0.01], [0.099, 0.01]]\n"
                   '[modes]\ncount = 2\n[air]\nradiation = "rayleigh"\n')
        points, _, shapes = self.round_trip()
        places = points[:, 0] + 1j * points[:, 1]
        angle, height = np.angle(places), abs(places) / 0.1 - 1
        for shape in shapes:
            local = (shape[:, 0] + 1j * shape[:, 1]) * np.exp(-1j * angle)
            wave = 2 * np.mean(local.real * np.exp(-2j * angle)) * np.exp(2j * angle)
            exact = wave.real - 0.5j * (1 - 3 * height) * wave.imag
            self.assert_within("shape", 100 * abs(local - exact) / abs(wave), 1, "%")
            assert_allclose(abs(wave), np.sqrt(8 / 5 / self.info()["mass_kg"]), 0.01)

    def test_a_drums_shell_bends_without_stretching(self):
        self.solve('[body]\nkind = "drum"\ndiameter = 0.3\ndepth = 0.05\n[modes]\ncount = 2\n'
                   '[[head]]\nmaterial = "mylar"\nthickness = "0.25 mm"\ntension = 4000\n'
                   '[shell]\nmaterial = "steel"\nthickness = "1 mm"\n')
        self.assertRegex(self.info()["modes"][0]["label"], r"^shell \(2,")
        points, _, shapes = self.round_trip()
        places = points[:, 0] + 1j * points[:, 1]
        wall = (points[:, 2] < -0.01) & (points[:, 2] > -0.04)
        angle = np.angle(places[wall])
        local = (shapes[0, wall, 0] + 1j * shapes[0, wall, 1]) * np.exp(-1j * angle)
        radial, around = (np.mean(part * np.exp(-2j * angle)) for part in (local.real, local.imag))
        self.assert_close("tangential over radial", around / radial, 0.5j, 0.02)
        with h5py.File(self.folder / "plate.h5", "r+") as file:
            del file["modes/in_plane"]
        self.assertIn("lacks the motion", self.chladni("export", "plate.h5", "--format", "uff", "-o", "s.uff").stderr)

    def test_an_old_database_says_what_it_lacks(self):
        self.assertIn("lacks the motion along the surface",
                      self.chladni("export", FORMAT_1, "--format", "uff", "-o", "s.uff").stderr)
        self.assertIn("Only the motion along", (self.folder / "s.uff").read_text())
        self.assertEqual(len(self.analyze("s.uff")["modes"]), len(self.info(FORMAT_1)["modes"]))

    def test_a_joined_top_has_all_three_components(self):
        with h5py.File(SOLVED / "guitar.h5") as file:
            self.assertEqual(file["modes/in_plane"].shape, (*file["modes/shape"].shape, 2))
            self.assertEqual(set(abs(file["modes/in_plane"][:]).max(axis=(1, 2))), {32767})
