"""Measured responses and modes, and calibration."""
import json
from typing import Any

import h5py
import numpy as np
from scipy import signal

from harness import FORMAT_1, PROGRAM, SOLVED, CommandTest, assert_allclose, assert_array_equal, envelope, peak_hz
from signals import save, with_noise

PLACES: dict[str, list[float]] = {"a": [0.21, 0.17], "b": [0.33, 0.24], "c": [0.47, 0.29], "d": [0.58, 0.15]}
BOARD: str = """[body]
kind = "plate"
outline = [[0, 0], [0.8, 0], [0.7, 0.5], [0.05, 0.45]]
thickness = "14 mm"
material = "sitka-spruce"
grain = 30
edge = "clamped"
[modes]
up_to = 2500
[[listener]]
name = "ear"
at = [0.2, 0.1, 0.8]
""" + "".join(f'[[point]]\nname = "{name}"\nat = {at}\n' for name, at in PLACES.items())
MEASURED: str = '[body]\nkind = "measured"\n'
# Frequency, loss factor, and the shape at two points.
MODES: np.ndarray = np.array([[113, 0.03, 1.2, 0.7], [207, 0.02, 0.9, -1.4], [391, 0.025, 1.5, 1.1], [640, 0.015, -0.8, 1.6]])


def receptance(hz: np.ndarray, source: int, target: int) -> np.ndarray:
    own, at = 2 * np.pi * MODES[:, :1], 2 * np.pi * hz
    return (MODES[:, 2 + source] * MODES[:, 2 + target]) @ (1 / (own**2 - at**2 + 1j * MODES[:, 1:2] * own * at))


def acceleration(force: np.ndarray, target: int, rate_hz: int = 16000) -> np.ndarray:
    hz: np.ndarray = np.fft.rfftfreq(len(force), 1 / rate_hz)
    return np.fft.irfft(np.fft.rfft(force) * -(2 * np.pi * hz) ** 2 * receptance(hz, 0, target) * np.exp(-(hz / 7500) ** 30))


def uff_response(hz: np.ndarray, values: np.ndarray, source: int, target: int, binary: bool) -> bytes:
    """Dataset 58 or 58b, of acceleration in g over force."""
    numbers: np.ndarray = (values / 9.80665).astype(np.complex64).view("<f4")
    lines: list[str] = ["    -1", f"    58b{1:6}{2:6}{11:12}{numbers.nbytes:12}{0:6}{0:6}{0:12}{0:12}" if binary else "    58", *["NONE"] * 5,
                        f"{4:5}{0:10}{0:5}{0:10} {'NONE':10}{target:10}{3:4} {'NONE':10}{source:10}{3:4}",
                        f"{5:10}{len(hz):10}{1:10}{hz[0]:13.5e}{hz[1] - hz[0]:13.5e}{0:13.5e}",
                        *(f"{kind:10}{0:5}{0:5}{0:5} {'NONE':20} {unit:20}" for kind, unit in ((18, "Hz"), (12, "g"), (13, "N"), (0, "NONE")))]
    text: str = "".join(f"{number:13.5e}" + "\n" * (i % 6 == 5 or i + 1 == len(numbers)) for i, number in enumerate(numbers))
    return "\n".join(lines + [""]).encode() + (numbers.tobytes() if binary else text.encode()) + b"    -1\n"


def decay_per_s(samples: np.ndarray, hz: float) -> float:
    level: np.ndarray = np.log(envelope(samples, peak_hz(samples, hz, spread=0.03), 20))[9600:-9600]
    level = level[:max(4800, np.argmax(np.append(level, -99) < level[0] - 3))]
    return -48000 * np.polyfit(np.arange(len(level)), level, 1)[0]


class Measured(CommandTest):
    def analyze(self, file: str) -> dict[str, Any]:
        return json.loads(self.chladni("analyze", file, "-o", "m.h5", "--json").stdout)

    def assert_fits(self, file: str, names: tuple[str, str], bound: float = 0.02) -> None:
        found = [mode for mode in self.analyze(file)["modes"] if mode["label"] == "measured"]
        self.assert_close("frequencies", [mode["frequency_hz"] for mode in found], MODES[:, 0], 1e-3)
        for target, name in enumerate(names):
            self.assert_close("mobility", self.response("m.h5", names[0], name, list(MODES[:, 0])),
                              2j * np.pi * MODES[:, 0] * receptance(MODES[:, 0], 0, target), bound)

    def test_a_noisy_four_port_is_fitted_passively_and_damps_strings_alike(self) -> None:
        self.solve(BOARD)
        hz: np.ndarray = np.arange(30, 2400, 1.0)
        paths: list[tuple[str, str]] = [(a, b) for a in PLACES for b in [*PLACES, "ear"] if a <= b]
        exact: dict[tuple[str, str], np.ndarray] = {path: self.response("plate.h5", *path, list(hz)) for path in paths}
        random: np.random.Generator = np.random.default_rng(3)
        rows: list[str] = ["from,to,frequency_hz,real,imag"]
        for (a, b), values in exact.items():
            noisy: np.ndarray = values + 0.02 * np.std(values) * random.standard_normal(2 * len(hz)).view(complex)
            rows += [f"{a},{b},{at},{value.real},{value.imag}" for at, value in zip(hz, noisy)]
        self.write("y.csv", "\n".join(rows))
        places: str = "".join(f'[[point]]\nname = "{name}"\n' for name in PLACES) + '[[listener]]\nname = "ear"\n'
        self.assertEqual(self.analyze(self.write("m.toml", MEASURED + places + '[[response]]\nfile = "y.csv"\n'))["warnings"], [])
        for (a, b), values in exact.items():
            peaks: np.ndarray = signal.find_peaks(20 * np.log10(abs(values)), 20 * np.log10(abs(values).max()) - 20, prominence=3)[0]
            ratios: np.ndarray = self.response("m.h5", a, b, list(hz[peaks])) / values[peaks]
            self.assert_within("peaks of pressure" if b == "ear" else "peaks of mobility", 20 * np.log10(abs(ratios)), 1, " dB")
            self.assertLess(abs(np.angle(ratios)).max(), 0.3)

        wide: list[float] = list(np.geomspace(0.1, 1e5, 3000))
        conductance: np.ndarray = np.array([[self.response("m.h5", a, b, wide).real for a in PLACES] for b in PLACES]).T
        least, *_, most = np.linalg.eigvalsh(conductance).T
        self.assertTrue((least > -1e-5 * most).all())

        for point, key in (("a", 57), ("c", 64), ("d", 50)):
            piano: str = self.write("i.toml", f'kind = "piano"\nstretch = 0\ndetune = 0\npoint = "{point}"\n')
            decays: list[list[float]] = []
            for model, database in ((BOARD, "plate.h5"), ((self.folder / "m.toml").read_text(), "m.h5")):
                self.solve(model + "[instrument]\n" + (self.folder / piano).read_text(), output=database)
                samples: np.ndarray = self.render(database, "--note", key, "--seconds", 2, "--pascals").reshape(96000, -1)[:, 0]
                decays.append([decay_per_s(samples, n * 440 * 2 ** ((key - 69) / 12)) for n in range(1, 6)])
            self.assert_close("string decays", *decays[::-1], 0.1)

    def test_hammer_blows_in_a_sound_file_and_in_a_table(self) -> None:
        force: np.ndarray = np.zeros(64000)
        for start, peak in ((2000, 30), (22000, 42), (42000, 25)):
            force[start:start + 13] = peak * np.sin(np.linspace(0, np.pi, 13))
        traces: list[np.ndarray] = [with_noise(force, 60), *(with_noise(acceleration(force, target), 50) for target in (0, 1))]
        save(self.folder / "blows.wav", np.transpose(traces) / [100, 1000, 1000], 16000)
        text: str = '[[response]]\nfile = "blows.wav"\nfrom = "a"\nchannels = ["force", "a", "b"]\nfull_scale = ["100 N", 1000, 1000]\n'
        self.assert_fits(self.write("hammer.toml", MEASURED + text), ("a", "b"))
        np.savetxt(self.folder / "blows.csv", np.transpose([np.arange(64000) / 16, traces[0], traces[1] / 9.80665]), "%.7g", ",",
                   header="Time (ms),Force (N),Acceleration (g)", comments="")
        self.assert_fits("blows.csv", (self.analyze("blows.csv")["points"][0],))

    def test_a_breaking_wire(self) -> None:
        pull: np.ndarray = np.interp(np.arange(64000), [0, 30000, 32000, 32001], [0, 5, 5, 0])
        save(self.folder / "wire.wav", with_noise(np.transpose([acceleration(pull, target)[30500:52000] for target in (0, 1)]), 50) / 100, 16000)
        text: str = '[[response]]\nfile = "wire.wav"\nfrom = "a"\nchannels = ["a", "b"]\nfull_scale = [100, 100]\n'
        self.assertIn("lacks a force", self.chladni("analyze", self.write("wire.toml", MEASURED + text), code=2).stderr)
        self.assert_fits(self.write("wire.toml", MEASURED + text + 'wire_break = "5 N"\n'), ("a", "b"), 0.05)

    def test_universal_files_in_text_and_binary(self) -> None:
        hz: np.ndarray = np.arange(20, 1000, 0.5)
        for binary in (False, True):
            whole: bytes = b"".join(uff_response(hz, -(2 * np.pi * hz) ** 2 * receptance(hz, 0, to), 1, to + 1, binary) for to in (0, 1))
            (self.folder / "r.uff").write_bytes(whole)
            self.assert_fits("r.uff", ("node1", "node2"))
            (self.folder / "r.uff").write_bytes(whole[:-500])
            self.assertRegex(self.chladni("analyze", "r.uff", code=2).stderr, r"^r.uff:\d+: .*lacks")

    def test_a_response_of_the_wrong_form_is_named(self) -> None:
        hz: np.ndarray = np.arange(20, 1000, 1.0)
        mobility: np.ndarray = 2j * np.pi * hz * receptance(hz, 0, 0)
        for cause, values in (("sign", -mobility), ("time factor", mobility.conj()), ("quantity", 2j * np.pi * hz * mobility)):
            np.savetxt(self.folder / "y.csv", np.transpose([hz, values.real, values.imag]), delimiter=",", header="frequency_hz,real,imag", comments="")
            self.assertIn(cause, self.shell("sh", "-c", '"$0" analyze y.csv || true', PROGRAM).stderr)

    def test_calibrating_never_writes_through_a_link(self) -> None:
        (self.folder / "own.h5").write_bytes(FORMAT_1.read_bytes())
        (self.folder / "linked.h5").write_bytes(FORMAT_1.read_bytes())
        with h5py.File(self.folder / "linked.h5", "r+") as file:
            del file["modes"]
            file["modes"] = h5py.ExternalLink("own.h5", "modes")
        self.assertIn("other files", self.chladni("calibrate", "linked.h5", "--to", self.write("t.csv", "mode,t60_s\n1,2\n"), "-o", "c.h5", code=2).stderr)
        self.assertEqual((self.folder / "own.h5").read_bytes(), FORMAT_1.read_bytes())

    def test_tested_modes_are_paired_with_computed_ones_by_shape(self) -> None:
        self.solve()
        points: np.ndarray = np.array([[x, y] for x in (0.05, 0.13, 0.22, 0.33) for y in (0.04, 0.12, 0.23)])
        text: str = "    -1\n    15\n" + "".join(f"{i + 1:10}{0:10}{0:10}{8:10}{x:13.5e}{y:13.5e}{0:13.5e}\n" for i, (x, y) in enumerate(points)) + "    -1\n"
        # The test has found (1,2) below (2,1), against the model.
        for m, n, hz in ((1, 1, 40), (1, 2, 95), (2, 1, 105)):
            text += "    -1\n    55\n" + "NONE\n" * 5 + f"{1:10}{2:10}{2:10}{8:10}{2:10}{3:10}\n{2:10}{4:10}{1:10}{1:10}\n{hz:13.5e}{1:13.5e}{0.02:13.5e}{0:13.5e}\n"
            for i, (x, y) in enumerate(points):
                text += f"{i + 1:10}\n{0:13.5e}{0:13.5e}{np.sin(m * np.pi * x / 0.4) * np.sin(n * np.pi * y / 0.3):13.5e}\n"
            text += "    -1\n"
        pairs = json.loads(self.chladni("compare", self.write("t.uff", text), "plate.h5", "--json", "-o", "c.html").stdout)["pairs"]
        self.assertEqual([(pair["mode_a"], pair["mode_b"], pair["mac"] > 0.999) for pair in pairs], [(1, 1, True), (2, 3, True), (3, 2, True)])
        self.chladni("calibrate", "plate.h5", "--to", "t.uff", "-o", "c.h5")
        assert_allclose([(mode["frequency_hz"], mode["loss_factor"]) for mode in self.info("c.h5")["modes"][:3]], [(40, 0.04), (95, 0.04), (105, 0.04)])
        with h5py.File(self.folder / "plate.h5") as before, h5py.File(self.folder / "c.h5") as after:
            for name in ("modes/shape", "playback/elastic/port_shape", "playback/elastic/kernel", "radiation/efficiency"):
                assert_array_equal(after[name][:3], before[name][:][[0, 2, 1]])

    def test_a_calibrated_bell_rings_as_measured(self) -> None:
        hum_hz: float = self.info(SOLVED / "church-bell.h5")["modes"][0]["frequency_hz"]
        self.chladni("calibrate", SOLVED / "church-bell.h5", "--to", self.write("t.csv", f"mode,frequency_hz,t60_s\n1,{1.03 * hum_hz},3\n2,{1.03 * hum_hz},3\n"), "-o", "c.h5")
        samples: np.ndarray = self.render("c.h5", "--strike", "bow", "--seconds", 2, "--pascals").reshape(96000, -1)[:, 0]
        self.assert_close("hum", [peak_hz(samples, hum_hz), decay_per_s(samples, hum_hz * 1.03)], [1.03 * hum_hz, np.log(1000) / 3], 0.005)

    def test_a_string_gets_only_the_loss_that_the_bridge_leaves(self) -> None:
        scale: str = self.write("s.csv", "key,strings\n21,1\n108,1\n")
        self.solve(BOARD + f'[instrument]\nkind = "piano"\nstretch = 0\npoint = "b"\nscale = "{scale}"\n')
        with h5py.File(self.folder / "plate.h5", "r+") as file:
            file["playback/piano/decay"][57 - 21] = 1.5
        self.chladni("render", "plate.h5", "--note", 57, "--seconds", 3, "-o", "note.wav")
        with h5py.File(self.folder / "plate.h5", "r+") as file:
            file["playback/piano/decay"][57 - 21] = 0.2
        table: np.ndarray = np.loadtxt(self.chladni("calibrate", "plate.h5", "--string", "note.wav", "-o", "c.h5").stdout.splitlines()[2:-1])
        self.assertGreater(table[:, 4].max(), 1.5)
        with h5py.File(self.folder / "c.h5") as file:
            self.assert_close("the string's own decay", file["playback/piano/decay"][57 - 21], 1.5, 0.05)
