"""Solids of revolution against 3D solids, published benchmarks and closed forms."""
import json
from typing import Any

import h5py
import numpy as np

from harness import SOURCE, CommandTest, finite

STEEL: str = '[materials.metal]\ndensity = 8000\nE = 200e9\nnu = 0.3\nloss = 0.001\n'
QUICK: str = '[air]\nradiation = "rayleigh"\n'
AIR_DENSITY: float = 1.204
SOUND_SPEED: float = 343


def solid(profile: Any, modes: str, rest: str = QUICK, material: str = '"metal"') -> str:
    return f'[body]\nkind = "revolved"\nprofile = {profile}\nmaterial = {material}\n[modes]\n{modes}\n{STEEL}{rest}'


def tube(inner: float, outer: float, length: float) -> list[list[float]]:
    return [[inner, 0], [outer, 0], [outer, length], [inner, length]]


def hollow_sphere(inner: float, outer: float) -> str:
    return (f"[[0, {-outer}], {{ arc = [[{outer}, 0], [0, {outer}]] }}, [0, {inner}], "
            f"{{ arc = [[{inner}, 0], [0, {-inner}]] }}]")


def ring_hz(m: int, bending: float, mass: float, radius: float) -> float:
    return m * (m * m - 1) / np.sqrt(m * m + 1) * np.sqrt(bending / mass) / (2 * np.pi * radius**2)


class Revolved(CommandTest):
    def modes(self, text: str) -> list[dict[str, Any]]:
        self.solve(text)
        return self.info()["modes"]

    def frequencies(self, text: str) -> np.ndarray:
        return np.array([mode["frequency_hz"] for mode in self.modes(text) if mode["label"] != "torsion"])

    def breathing_modes(self) -> np.ndarray:
        with h5py.File(self.folder / "plate.h5") as file:
            shapes: np.ndarray = finite(file["playback/bodies/0/normal_shape"][:])
            outer: np.ndarray = shapes[:, (np.diff(file["playback/bodies/0/meridian"][:, :, 1]) > 0).ravel()]
        return np.flatnonzero(outer.std(axis=(1, 2)) < 0.2 * abs(outer.mean(axis=(1, 2))))

    def test_the_bell_and_the_shell_match_their_solids(self) -> None:
        for name in ("drum-shell", "bell"):
            modes: list[dict[str, Any]] = self.modes((SOURCE / f"tests/reference/{name}.toml").read_text())
            reference: np.ndarray = np.loadtxt(SOURCE / f"tests/reference/{name}.csv", delimiter=",", skiprows=1)[:, 1]
            self.assert_close(name, [mode["frequency_hz"] for mode in modes], reference, 5e-3)
            self.assertEqual(self.info()["rigid_modes"], 6)
        names: list[tuple[str, int, int]] = [(mode["label"], mode["m"], mode["n"]) for mode in modes[:10:2]]
        self.assertEqual(names, [("hum", 2, 0), ("prime", 2, 1), ("tierce", 3, 1), ("quint", 3, 1), ("nominal", 4, 1)])
        self.assertEqual((modes[0]["note"], round(modes[0]["cents"])), ("C4", 2))
        self.assert_close("strike note", self.info()["strike_note"]["frequency_hz"], reference[8] / 2, 5e-3)

    def test_partials_are_named_by_shape_whatever_their_order_and_way_up(self) -> None:
        text: str = (SOURCE / "tests/reference/bell.toml").read_text().replace("count = 60", "count = 14") + QUICK
        line: str = next(line for line in text.splitlines() if line.startswith("profile"))
        profile: np.ndarray = np.array(json.loads(line.split("=")[1]))
        squat: list[dict[str, Any]] = self.modes(text.replace(line, f"profile = {(profile * [1, -0.8]).tolist()}"))
        order: list[str] = list(dict.fromkeys(mode["label"] for mode in squat))
        self.assertLess(order.index("tierce"), order.index("prime"))
        named: dict[str, int] = {mode["label"]: mode["m"] for mode in squat}
        self.assertEqual([named[name] for name in ("hum", "prime", "tierce", "quint", "nominal")], [2, 2, 3, 3, 4])

    def test_nafems_fv41_and_fv42(self) -> None:
        found: np.ndarray = self.frequencies(solid(tube(1.8, 2.2, 10), "up_to = 410\nharmonics = [0]"))
        self.assert_close("FV41", found, [243.53, 377.41, 394.11, 397.72, 405.28], 3e-3)
        modes: list[dict[str, Any]] = self.modes(solid(hollow_sphere(1.8, 6), "up_to = 2850\nharmonics = [0]\naccuracy = 30"))
        self.assert_close("FV42", [modes[i]["frequency_hz"] for i in self.breathing_modes()],
                          [369.91, 838.03, 1451.2, 2117.0, 2795.8], 3e-3)

    def test_leissas_cylinders_on_shear_diaphragms(self) -> None:
        for slenderness, length, m, parameter in ((20, 4, 2, 0.121249), (20, 4, 3, 0.129881), (500, 1, 4, 0.354118)):
            inner, outer = 1 - 0.5 / slenderness, 1 + 0.5 / slenderness
            ends: str = "".join(f'[[support]]\nfrom = [{inner}, {z}]\nto = [{outer}, {z}]\nhold = ["r", "theta"]\n'
                                for z in (0, length))
            found: np.ndarray = self.frequencies(solid(tube(inner, outer, length), f"count = 2\nharmonics = [{m}]", ends + QUICK))
            self.assert_close("Leissa", found, parameter * np.sqrt(200e9 / (8000 * 0.91)) / (2 * np.pi), 3e-3)

    def test_no_harmonic_is_missed_where_the_lowest_lies_high(self) -> None:
        inner, outer = 0.995, 1.005
        ends: str = "".join(f'[[support]]\nfrom = [{inner}, {z}]\nto = [{outer}, {z}]\nhold = ["r", "theta"]\n' for z in (0, 1))
        modes: list[dict[str, Any]] = self.modes(solid(tube(inner, outer, 1), "count = 8", ends + QUICK))
        # Donnell's shallow shell, with one half wave.
        waves: np.ndarray = np.pi**2 + np.arange(20) ** 2
        expected: np.ndarray = 0.91 * np.pi**4 / waves**2 + 1e-4 / 12 * waves**2
        self.assertEqual({mode["m"] for mode in modes}, set(np.argsort(expected)[:4]))
        self.assertEqual(self.info()["rigid_modes"], 1)

    def test_a_disc_reaches_the_axis_and_can_be_clamped(self) -> None:
        rim: str = "[[support]]\nfrom = [0.1, 0]\nto = [0.1, 0.0005]\n"
        unit_hz: float = 5e-4 * np.sqrt(200e9 / (12 * 0.91 * 8000)) / (2 * np.pi * 0.01)
        self.assert_close("clamped disc", self.frequencies(solid(tube(0, 0.1, 5e-4), "count = 6", rim + QUICK)),
                          unit_hz * np.array([10.2158, 21.2604, 21.2604, 34.877, 34.877, 39.7711]), 4e-3)
        self.assert_close("mass", self.info()["mass_kg"], 8000 * np.pi * 0.01 * 5e-4, 1e-9)
        self.assertEqual(self.info()["rigid_modes"], 0)

    def test_staves_hoops_and_plies_bend_with_their_own_moduli(self) -> None:
        wood: str = ("[materials.wood]\ndensity = 500\nE_L = 12e9\nE_R = 1e9\nE_T = 0.6e9\nG_LR = 0.8e9\nG_LT = 0.8e9\n"
                     "G_RT = 0.2e9\nnu_LR = 0.03\nnu_LT = 0.03\nnu_RT = 0.03\n[materials.ply]\nplies = ["
                     + ", ".join(f'{{ material = "wood", thickness = 0.001, angle = {angle} }}' for angle in (0, 90, 0)) + "]\n")
        for material, modulus in (('"wood"', 12e9), ('"wood"\ngrain = "axial"', 1e9), ('"ply"', (26 * 12e9 + 1e9) / 27)):
            found: np.ndarray = self.frequencies(solid(tube(0.1985, 0.2015, 0.02), "count = 2\nharmonics = [2]", wood + QUICK, material))
            self.assert_close("wooden ring", found, ring_hz(2, modulus * 0.003**2 / 12, 500, 0.2), 3e-3)

    def test_an_added_mass_splits_a_rings_pairs_as_rayleigh_found(self) -> None:
        ring_kg: float = 8000 * 2 * np.pi * 0.2 * 0.002 * 0.01
        mass: str = f"[[mass]]\nat = [0.2, 0.005]\nangle = 20\nmass = {0.004 * ring_kg}\n"
        low, high = self.frequencies(solid(tube(0.199, 0.201, 0.01), "count = 2\nharmonics = [2]", mass + QUICK))
        self.assert_close("split", high / low - 1, 0.004 * (4 - 1) / (4 + 1), 0.01)

    def test_spheres_pulsate_and_oscillate_through_their_inner_resonances(self) -> None:
        a, r = 0.1, 0.5
        places: str = '[[point]]\nname = "pole"\nat = [0, 0.1]\n[[listener]]\nname = "ear"\nat = [0.3, 0, 0.4]\n'
        modes: list[dict[str, Any]] = self.modes(solid(hollow_sphere(0.07, a), "up_to = 17000\nharmonics = [0]", places))
        # The zeros of j0 and j1, and of their slopes, are where the plain equations fail.
        ka: np.ndarray = np.array([0.1, 1, 2.0816, np.pi, 4.4934, 5.9404, 2 * np.pi, 7.7253, 3 * np.pi])
        hertz: np.ndarray = ka * SOUND_SPEED / (2 * np.pi * a)
        travel: np.ndarray = AIR_DENSITY * np.exp(-1j * ka * (r / a - 1))
        breathing: int = self.breathing_modes()[0]
        with h5py.File(self.folder / "plate.h5") as file:
            times: np.ndarray = file["playback/listeners/delay"][0] + np.arange(file["playback/rigid/kernel"].shape[2]) / 96000
            transform: np.ndarray = np.exp(-2j * np.pi * np.outer(times, hertz))
            pulsating: np.ndarray = file["playback/elastic/kernel"][breathing, 0] @ transform / file["playback/elastic/port_shape"][breathing, 0]
            oscillating: np.ndarray = file["playback/rigid/port_shape"][:, 0] @ file["playback/rigid/kernel"][:, 0] @ transform
        self.assert_close("pulsating", pulsating, travel * a**2 / (r * (1 + 1j * ka)), 0.01)
        mass_kg: float = 8000 * 4 / 3 * np.pi * (a**3 - 0.07**3)
        self.assert_close("oscillating", oscillating, travel / mass_kg * a**3 * 0.8 * (1 + 1j * ka * r / a) / (r**2 * (2 + 2j * ka - ka**2)), 0.01)
        own: float = 2 * np.pi * modes[breathing]["frequency_hz"] * a / SOUND_SPEED
        self.assert_close("efficiency", modes[breathing]["radiation_efficiency"], own**2 / (1 + own**2), 0.01)
        self.assertFalse(self.info()["approximate_radiation"])

    def test_a_light_sphere_is_loaded_and_damped_by_the_air(self) -> None:
        soft: str = "[materials.foam]\ndensity = 400\nE = 8e6\nnu = 0.3\nloss = 0\n[air]\nloading = true\n"
        modes: list[dict[str, Any]] = self.modes(solid(hollow_sphere(0.098, 0.1), "up_to = 400\nharmonics = [0]\naccuracy = 50", soft, '"foam"'))
        breathing: int = self.breathing_modes()[0]
        with h5py.File(self.folder / "plate.h5") as file:
            vacuum_hz: float = file["modes/vacuum_frequency"][breathing]
        ka: float = 2 * np.pi * vacuum_hz * 0.1 / SOUND_SPEED
        added: float = AIR_DENSITY * 0.1 / (1 + ka**2) / (400 * 0.002)
        self.assert_close("added mass", (vacuum_hz / modes[breathing]["frequency_hz"]) ** 2 - 1, added, 0.02)
        self.assert_close("damping", modes[breathing]["loss_factor"], added * ka / (1 + added), 0.02)

    def test_the_quick_option_is_labelled_and_exact_for_a_disc_in_a_baffle(self) -> None:
        places: str = '[[point]]\nname = "top"\nat = [0, 0.01]\n[[listener]]\nname = "ear"\nat = [0, 0, 0.51]\n'
        self.assertIn("approximate", self.solve(solid(tube(0, 0.05, 0.01), "count = 2", places + QUICK)).stdout)
        self.assertTrue(self.info()["approximate_radiation"])
        k: float = 2 * np.pi * 300 / SOUND_SPEED
        piston: complex = AIR_DENSITY / (1j * k) * (np.exp(-0.5j * k) - np.exp(-1j * k * np.hypot(0.5, 0.05)))
        self.assert_close("piston", self.response("plate.h5", "top", "ear", [300]), piston / self.info()["mass_kg"], 0.01)

    def test_mistakes_are_named(self) -> None:
        ring: list[list[float]] = tube(0.1, 0.11, 0.1)
        cases: dict[str, str] = {
            solid(tube(-0.01, 0.1, 0.1), "count = 2"): "crosses the axis",
            solid(ring, "up_to = 5"): "holds no modes",
            solid(ring, "up_to = 900000"): "limit of 20000",
            solid(ring, "count = 2", '[[point]]\nname = "a"\nat = [0.05, 0.05]'): "not on the body",
            solid(ring, "count = 2", '[[listener]]\nname = "a"\nat = [0, 0.105, 0.05]'): "inside the body",
            solid(ring, "count = 2", "[[support]]\nfrom = [0.1, 0]\nto = [0.1, 0]"): "no width",
            solid(ring, "count = 2", "[[mass]]\nat = [0.1, 0]\nmass = 1"): "2% of the body",
            solid(ring, "count = 2", '[instrument]\nkind = "piano"'): "does not suit",
            solid(ring, "count = 2", '[instrument]\nkind = "bell"\npoint = "lip"'): '"lip" is unknown',
            solid(ring, "count = 2", "[[rib]]\nwidth = 1"): "unknown key",
            solid("[{ arc = [[1, 1], [0, 2]] }]", "count = 2"): "needs a point before it",
            solid(hollow_sphere(0.09, 0.1), "count = 2", "", '"birch-plywood"'): "no cylinder"}
        for text, cause in cases.items():
            self.assertRegex(self.chladni("solve", self.write("m.toml", text), "-o", "m.h5", code=2).stderr, f"m.toml:\\d+: .*{cause}")
