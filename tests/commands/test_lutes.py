"""Guitars, basses and violins, from their models to their sound."""
import json
import re
import struct

import h5py
import numpy as np

from harness import PLATE, SOLVED, SOURCE, CommandTest, envelope, peak_hz


def lowest_hz(info: dict, count: int) -> np.ndarray:
    return np.array([mode["frequency_hz"] for mode in info["modes"][:count]])


class Lutes(CommandTest):
    def test_the_guitar_is_two_oscillators(self) -> None:
        info = self.info(SOLVED / "guitar.h5")
        self.assertEqual(([mode["label"] for mode in info["modes"][:2]], info["instrument"]), (["air", "top"], "guitar"))
        self.assert_close("resonances", lowest_hz(info, 2), [100, 200], 0.05)
        model: str = (SOURCE / "examples/guitar.toml").read_text().replace("up_to = 2000", "up_to = 700")
        self.solve(model.replace("[box]", "[box]\nopen = false"))
        top_hz: float = lowest_hz(self.info(), 1)[0]
        rigid: str = model[:model.index("[[rib]]")].replace("sitka-spruce", "rigid") + re.search(r"\[box\]\n.*\n", model)[0]
        self.solve(rigid + "[modes]\ncount = 1\naccuracy = 100\n[materials.rigid]\ndensity = 500\nE = 2e13\nnu = 0.3\n")
        helmholtz_hz: float = lowest_hz(self.info(), 1)[0]
        self.assert_close("the sum of squares", np.sum(lowest_hz(info, 2) ** 2), top_hz**2 + helmholtz_hz**2, 0.03)

    def test_below_the_air_mode_hole_and_plates_cancel(self) -> None:
        # A closed box would be a monopole, whose pressure goes as the square of the frequency.
        pressures: np.ndarray = abs(self.response(SOLVED / "guitar.h5", "string3", "left", [40, 70]))
        self.assertGreater(pressures[1] / pressures[0], (70 / 40) ** 3)

    def test_the_violin_has_its_air_mode(self) -> None:
        mode = self.info(SOLVED / "violin.h5")["modes"][0]
        self.assertEqual(mode["label"], "air")
        self.assertTrue(260 < mode["frequency_hz"] < 300, mode)

    def test_a_saddle_rocks_with_the_slope_of_the_plate(self) -> None:
        self.solve(PLATE + '[instrument]\nkind = "guitar"\nsaddle = [[0.08, 0.1], [0.12, 0.1]]\nsaddle_height = "9.5 mm"\n')
        with h5py.File(self.folder / "plate.h5") as file:
            shapes = dict(zip(file["playback/ports/name"].asstr(), file["playback/elastic/port_shape"][0]))
        self.assert_close("sideways over upward", [shapes[f"string{n}-across"] / shapes[f"string{n}"] for n in (6, 1)],
                          -0.01 * np.pi / 0.4 / np.tan(np.pi * np.array([0.08, 0.12]) / 0.4), 0.005)

    def test_midi_bends_each_channel_alone(self) -> None:
        track: bytes = bytes([0, 0x90, 64, 80, 0, 0x95, 45, 80, 0, 0xE5, 0, 96, 0x87, 0x68, 0xFF, 0x2F, 0])
        (self.folder / "m.mid").write_bytes(struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 500, b"MTrk", len(track)) + track)
        strings: str = self.write("i.toml", 'kind = "guitar"\nchannels = "strings"\n')
        samples: np.ndarray = self.render(SOLVED / "guitar.h5", "--midi", "m.mid", "--instrument", strings, "--seconds", 1)[:, 0]
        self.assert_close("pitches", [peak_hz(samples, hz, spread=0.03) for hz in (329.6, 116.5)], [329.63, 116.54], 0.003)

    def test_a_measured_body_carries_a_bass(self) -> None:
        rows: list[str] = ["from,to,frequency_hz,real,imag"]
        hz: list[float] = list(np.arange(20, 600, 0.5))
        for a, b in (("string4", "string4"), ("string4", "string4-across"), ("string4-across", "string4-across")):
            rows += [f"{a},{b},{at},{y.real},{y.imag}" for at, y in zip(hz, self.response(SOLVED / "bass.h5", a, b, hz))]
        self.write("y.csv", "\n".join(rows))
        strings: str = '[instrument]\nkind = "bass"\npoints = "string4"\nacross = "string4-across"\n'
        self.solve('[body]\nkind = "measured"\n[[response]]\nfile = "y.csv"\n' + strings)
        measured, computed = (self.render(*words, "--note", "G1", "--seconds", 2, "--pascals").reshape(96000, -1)[48000:, 0]
                              for words in (["plate.h5"], [SOLVED / "bass.h5", "--instrument", self.write("i.toml", strings)]))
        levels = ([envelope(samples, 49 * n, 10)[24000] for n in range(1, 7)] for samples in (measured, computed))
        self.assert_close("partials in the measured band", *levels, 0.03)

    def test_the_workbench_takes_them(self) -> None:
        self.chladni("report", SOLVED / "violin.h5", "-o", "v.html")
        self.assertEqual((self.folder / "v.html").read_text().count("<audio"), 6)
        self.chladni("new", "guitar", "-o", "g.toml")
        mass_kg: float = json.loads(self.chladni("check", "g.toml", "--json").stdout)["mass_kg"]
        self.assert_close("mass", mass_kg, self.info(SOLVED / "guitar.h5")["mass_kg"], 0.005)

    def test_mistakes_are_named(self) -> None:
        guitar: str = '[instrument]\nkind = "guitar"\n'
        cases: dict[str, str] = {
            guitar: "nowhere to put its strings", guitar + "saddle = [[0.1, 0.1], [0.5, 0.1]]": "not on the plate",
            guitar + 'points = "driev"': "drive", guitar + "tension = [70, 70]": "each of the 6 strings",
            '[instrument]\nkind = "gitar"': "guitar", "[back]\nthickness = 0.003": r"needs a \[box\]",
            "[box]\ndepth = 95": "depth", "[[post]]\nat = [0.1, 0.1]\ndiameter = 0.006": r"needs a \[box\]"}
        for text, cause in cases.items():
            self.assertRegex(self.chladni("solve", self.write("m.toml", PLATE + text), "-o", "m.h5", code=2).stderr, rf"^m.toml:\d+: .*{cause}")
        self.assertIn("no strings for E1", self.chladni("render", SOLVED / "guitar.h5", "--note", "E1", "-o", "e.wav", code=2).stderr)
