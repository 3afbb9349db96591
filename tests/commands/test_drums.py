"""Heads, air and shells against closed forms and published figures, and the sound of the examples."""
from typing import Any

import numpy as np
from scipy import optimize, signal, special

from harness import SOLVED, SOURCE, CommandTest, envelope, midi_file, peak_hz

VACUUM: str = '[air]\nloading = false\nradiation = "rayleigh"\n'
TOM: str = str(SOLVED / "tom.h5")
SNARE: str = str(SOLVED / "snare.h5")


def drum(body: str, head: str, modes: str, rest: str = "", heads: int = 1) -> str:
    return f'[body]\nkind = "drum"\n{body}\n' + heads * f"[[head]]\n{head}\n" + f"[modes]\n{modes}\n{rest}"


def band_level(samples: np.ndarray, low_hz: float, part: slice = slice(None)) -> float:
    if not np.isfinite(samples).all():
        raise AssertionError("a sample is not finite")
    return float(signal.sosfilt(signal.butter(6, low_hz, "high", fs=48000, output="sos"), samples)[part].std())


class Drums(CommandTest):
    def by_label(self, database: Any = "plate.h5") -> dict[str, float]:
        return {mode["label"]: mode["frequency_hz"] for mode in reversed(self.info(database)["modes"])}

    def hit(self, database: Any, stroke: str, velocity: int = 100, rest: str = "") -> np.ndarray:
        file: str = self.write("i.toml", f'kind = "drum"\n{rest}\n[[stroke]]\nkey = 60\n{stroke}')
        return self.render(database, "--instrument", file, "--note", 60, "--velocity", velocity, "--pascals", "--seconds", 1)[:, 0].astype(float)

    def test_a_band_level_fails_on_a_nan_outside_its_part(self) -> None:
        with self.assertRaises(AssertionError):
            band_level(np.append(np.ones(100), np.nan), 1000, slice(50))

    def test_a_head_in_vacuum_gives_szalontais_table(self) -> None:
        # Every entry of his Table 2.1 is 47.338 Hz times a zero of J_m, rounded.
        tension: float = 0.25 * (2 * np.pi * 47.338 * 0.2) ** 2
        self.solve(drum("diameter = 0.4\ndepth = 0.1", f"tension = {tension}\nsurface_density = 0.25", "up_to = 2150", VACUUM))
        found: dict[str, float] = self.by_label()
        table: np.ndarray = np.round(47.338 * np.array([special.jn_zeros(m, 10) for m in range(11)]))
        self.assertEqual((table[0, 0], table[5, 4], table[10, 9]), (114, 1052, 2141))
        self.assert_within("frequencies", [[found[f"({m},{n})"] for n in range(1, 11)] for m in range(11)] - table, 1, "Hz")

    def test_bending_stiffness_raises_the_higher_modes(self) -> None:
        film: str = "[materials.film]\ndensity = 1243.4\nE = 4e9\nnu = 0.38\n"
        self.solve(drum("diameter = 0.26\ndepth = 0.1", 'tension = 3500\nmaterial = "film"\nthickness = "0.5 mm"', "count = 6", film + VACUUM))
        found: dict[str, float] = self.by_label()
        self.assert_close("stiff head", [found[label] for label in ("(0,1)", "(1,1)", "(2,1)", "(0,2)")], [221.43, 354.09, 476.84, 513.39], 1e-4)

    def test_a_timpano_is_nearly_harmonic(self) -> None:
        found: dict[str, float] = self.by_label(SOLVED / "timpano.h5")
        principal: np.ndarray = np.array([found[f"({m},1)"] for m in range(1, 6)])
        self.assert_close("Rossing's ratios", principal / principal[0], [1, 1.5, 2, 2.44, 2.9], 0.03)
        self.assert_close("Christian et al.", principal[:4], [150.9, 227.7, 300.2, 370.6], 0.015)
        sound: np.ndarray = self.render(SOLVED / "timpano.h5", "--note", "D3", "--velocity", 40)[:, 0].astype(float)
        self.assert_close("pitch", peak_hz(sound[12000:], principal[0]), principal[0], 3e-3)

    def test_a_second_head_splits_the_fundamental_by_the_airs_spring(self) -> None:
        # Heads so heavy that the air's mass is nothing to them.
        self.solve(drum("diameter = 0.3\ndepth = 0.1", "tension = 5000\nsurface_density = 60", "count = 8", heads=2))
        pair: list[float] = [mode["frequency_hz"] for mode in self.info()["modes"] if mode["label"].endswith("(0,1)")]
        spring: float = 1.204 * 343**2 * 0.15**2 / (5000 * 0.05)
        squeezed: float = optimize.brentq(lambda x: special.j0(x) + spring * special.jv(2, x) / x**2, 2.4, 5.1)
        self.assert_close("split", pair, np.array([2.40483, squeezed]) * np.sqrt(5000 / 60) / (2 * np.pi * 0.15), 5e-3)

    def test_the_air_rings_in_an_open_shell_and_through_a_vent(self) -> None:
        wall: str = "tension = 1e6\nsurface_density = 1"
        self.solve(drum("diameter = 0.1\ndepth = 0.5", wall, "count = 1"))
        # Levine and Schwinger's end correction for a pipe without a flange.
        self.assert_close("open pipe", self.by_label()["air"], 343 / (4 * (0.5 + 0.6133 * 0.05)), 3e-3)
        self.solve(drum('diameter = 0.1\ndepth = 0.1\nvent = "5 mm"', wall, "count = 1", heads=2))
        self.assert_close("Helmholtz", self.by_label()["air"], 343 / (2 * np.pi) * np.sqrt(0.0025**2 / (0.05**2 * 0.1 * 0.85 * 0.005)), 0.01)

    def test_a_light_shell_recoils_under_its_head(self) -> None:
        shell: str = '[shell]\nmaterial = "stiff"\nthickness = "4 mm"\n[materials.stiff]\ndensity = 300\nE = 1e12\nnu = 0.3\n'
        self.solve(drum("diameter = 0.3\ndepth = 0.05", "tension = 2000\nsurface_density = 0.4", "count = 1", shell + VACUUM))
        ratio: float = 0.4 * 0.15**2 / (300 * (0.154**2 - 0.15**2) * 0.05)
        root: float = optimize.brentq(lambda x: special.j0(x) + ratio * 2 * special.j1(x) / x, 2.4, 3.8)
        self.assert_close("recoil", self.by_label()["(0,1)"], root * np.sqrt(2000 / 0.4) / (2 * np.pi * 0.15), 3e-3)
        self.assertTrue(any(label.startswith("shell (2,") for label in self.by_label(TOM)))

    def test_the_glide_grows_with_the_strike(self) -> None:
        rest_hz: float = self.by_label(TOM)["(0,1)"]
        sounds: list[np.ndarray] = [self.hit(TOM, "position = 0", velocity) for velocity in (15, 70, 127)]
        soft, firm, hard = (1200 * np.log2(peak_hz(sound[1400:6200], rest_hz, spread=0.3) / rest_hz) for sound in sounds)
        self.assertLess(abs(soft), 5)
        self.assertGreater(firm, soft + 5)
        self.assertGreater(hard, 3 * firm)
        self.assert_close("settled", peak_hz(sounds[2][28000:], rest_hz), rest_hz, 2e-3)

    def test_place_size_and_striker_colour_the_sound(self) -> None:
        ring_hz: float = self.by_label(TOM)["(1,1)"]
        probe: np.ndarray = np.hanning(24000) * np.exp(-2j * np.pi * ring_hz * np.arange(24000) / 48000)
        centre, edge = (abs(probe @ self.hit(TOM, f"position = {position}", 30)[2000:26000]) for position in (0, 0.6))
        self.assertGreater(edge, 30 * centre)

        def treble(striker: str) -> float:
            return band_level(self.hit(TOM, f"position = 0.5\nstriker = {{ speed = 2, {striker} }}"), 1200)

        stick: float = treble('kind = "stick"')
        for duller in ('kind = "mallet"', 'kind = "hand"', 'kind = "stick", hardness = 0.001'):
            self.assertGreater(stick, 1.3 * treble(duller), duller)

        # A patch cannot push a mode whose waves are much shorter than it is wide. The force is given, because a wider
        # striker also meets a stiffer head and so makes a sharper force.
        blow: str = 'force = "{}"'.format(self.write("blow.csv", "time,force\n0,0\n1e-4,10\n2e-4,0\n"))
        point, patch = (band_level(self.hit(TOM, f'position = 0.2\nstriker = {{ kind = "stick", radius = {radius} }}', 60, blow), 1200, slice(1500, None))
                        for radius in (0.002, 0.1))
        self.assertGreater(point, 1.3 * patch)

    def test_snares_rattle_far_above_the_modes_and_then_lie_still(self) -> None:
        on, off = (self.hit(SNARE, "position = 0.2", rest=f"snares = {state}") for state in ("true", "false"))
        self.assertGreater(band_level(on, 6000, slice(1500, 5000)), 30 * band_level(off, 6000, slice(1500, 5000)))
        self.assertLess(on[40000:].std(), 1e-3 * on[:5000].std())

    def test_the_hand_drum_has_a_bass_under_its_skin(self) -> None:
        self.solve((SOURCE / "examples/hand-drum.toml").read_text().replace("3 kHz", "1 kHz"))
        modes: list[dict[str, Any]] = self.info()["modes"]
        self.assertEqual([mode["label"] for mode in modes[:2]], ["air", "(0,1)"])
        centre, rim = (self.render("plate.h5", "--note", key, "--seconds", 0.5, "--pascals")[:, 0] for key in (48, 72))
        self.assertGreater(*(envelope(sound, modes[0]["frequency_hz"], 20)[12000] / scale for sound, scale in ((centre, 2), (rim, 1))))

    def test_a_kit_follows_general_midi_on_channel_10(self) -> None:
        kit: str = '[body]\nkind = "kit"\n[instrument]\nkind = "kit"\n[[instrument.stroke]]\nkey = 70\ndrum = "tom"\nposition = 0\n'
        for name, diameter, y in (("kick", 0.5, -1), ("tom", 0.2, 1)):
            self.write(f"{name}.toml", drum(f"diameter = {diameter}\ndepth = 0.05", "tension = 3000\nsurface_density = 1", "count = 1",
                                            '[[point]]\nname = "centre"\nat = [0, 0]\n'))
            kit += f'[[drum]]\nname = "{name}"\nmodel = "{name}.toml"\nat = [0, {y}, 0]\n'
        self.solve(kit + '[[listener]]\nname = "a"\nat = [0, -1, 1]\n[[listener]]\nname = "b"\nat = [0, 1, 1]\n')
        pitches: dict[str, float] = self.by_label()
        self.assertEqual(self.info()["points"], ["kick.centre", "tom.centre"])
        self.assertEqual(abs(self.response("plate.h5", "kick.centre", "tom.centre", [100])[0]), 0)
        for key, name, near in ((36, "kick", 0), (45, "tom", 1), (70, "tom", 1)):
            (self.folder / "beat.mid").write_bytes(midi_file([(0, key, 90)], 9, ((0, 36, 127), (0, 45, 127))))
            sound: np.ndarray = self.render("plate.h5", "--midi", "beat.mid", "--seconds", 0.5).astype(float)
            self.assert_close(name, peak_hz(sound[:, near], 150, spread=0.8), pitches[f"{name} (0,1)"], 0.01)
            self.assertGreater(sound[:, near].std(), 2 * sound[:, 1 - near].std())
            onsets_s: np.ndarray = (sound != 0).argmax(axis=0) / 48000
            self.assertAlmostEqual(onsets_s[1 - near] - onsets_s[near], (np.hypot(1.83, 1) - 1) / 343, delta=5e-4)

    def test_mistakes_are_named(self) -> None:
        size, head = "diameter = 0.3\ndepth = 0.2", "tension = 2000\nsurface_density = 0.3"
        self.write("one.toml", drum(size, head, "count = 1"))
        cases: dict[str, str] = {
            drum("diameter = 14\ndepth = 0.2", head, ""): 'did you mean "14 mm"',
            drum(size, head, "", heads=0): "needs a ..head",
            drum(size + "\nkettle = true", head, "", heads=2): "a kettle one",
            drum(size + "\nvent = 0.01", head, ""): "open at the bottom",
            drum(size, head, "up_to = 20000"): "a drum's limit",
            drum(size, head, "up_to = 10"): "holds no modes",
            drum(size, 'tension = 2000\nmaterial = "sitka-spruce"\nthickness = 0.001', ""): "isotropic",
            drum("wall = [[0.1, 0.1], [0.1, -0.2]]", head, ""): "z = 0",
            '[body]\nkind = "kit"\n[[drum]]\nname = "gong"\nmodel = "one.toml"': "no key plays",
            '[body]\nkind = "kit"\n[[drum]]\nname = "tom"\nmodel = "m.toml"': "one drum"}
        for text, cause in cases.items():
            self.assertRegex(self.chladni("solve", self.write("m.toml", text), "-o", "m.h5", code=2).stderr, f"m.toml:\\d+: .*{cause}")
