"""Spectra that determine less than a body: exports of other programs, magnitudes alone, and transfers."""
import json

import numpy as np
from scipy import signal

from harness import PLATE, assert_allclose, peak_hz, plate_hz
from responses import (CASES, MEASURED, SHAPES, TAP_HZ, TAP_T60_S, ResponseTest, complex_table, decibels, mobility,
                       noisy, table)
from signals import TAP, ring, with_noise

HZ: np.ndarray = np.arange(20, 700, 0.7)
REW: str = """* Measurement data measured by REW V5.31.3
* Source: USB Audio, Line 1, volume: 0.500
* Format: 256k Log Swept Sine, 1 sweep at -12.0 dBFS using a loopback as a timing reference
* Dated: 21 Feb, 2023 6:43:46 PM
* REW Settings:
*  C-weighting compensation: Off
*  Target level: 75.0 dB
* Note: ; Delay 0.2917 ms (100 mm, 3.9 in)
* Measurement: top, 2
* Smoothing: {}
* Frequency Step: 96 ppo
* Start Frequency: 20.141602 Hz
*
* {}"""


def audacity(samples, size):
    hz, power = signal.welch(samples, 44100, "hann", size, detrend=False)
    return hz[1:-1], 10 * np.log10(power[1:-1])


class Spectra(ResponseTest):
    def test_the_cases_give_the_tap(self):
        self.assert_tap(self.analyze(CASES / "rew-export.txt"))
        self.assert_tap(self.analyze(CASES / "transfer-frf.csv"))
        self.assert_tap(self.analyze(CASES / "audacity-spectrum.txt"), t60_bound=None)

    def test_rew_exports_in_every_form(self):
        names = ["Freq(Hz)", "SPL(dB)", "Phase(degrees)"]
        for hz in (20 * 2 ** (np.arange(900) / 96), np.arange(1, 3000) * 48000 / 131072):
            values = 1e4 * mobility(hz, 0, 1) * np.exp(-2j * np.pi * hz * 0.0123)
            columns = [hz, decibels(values), np.angle(values, deg=True)]
            for separator, mark, count in ((" ", ".", 3), ("\t", ",", 3), (", ", ".", 3), (", ", ",", 3), (",", ".", 2),
                                           (";", ",", 2), (" ", ",", 2), ("; ", ".", 3)):
                with self.subTest(separator=separator, mark=mark, count=count):
                    heading = REW.format("None", separator.join(names[:count]))
                    text = table(heading, *columns[:count], separator=separator, mark=mark)
                    found = self.analyze(self.write("r.txt", text.replace("\n", "\r\n")))
                    self.assert_tap(found)
                    self.assertEqual(found["undetermined"], ["shapes", "masses", "levels"])
        self.assert_tap(self.analyze(self.write("r.frd", table("", *columns, separator=" "))))
        self.assert_warns(self.analyze(self.write("bare.txt", table("", *columns, separator=" "))), "has no headings")
        broken = self.write("r.txt", table(REW.format("None", " ".join(names)), *columns, separator=" ") + "1200 x 3\n")
        self.assertRegex(self.chladni("analyze", broken, code=2).stderr, r"^r.txt:3014: is no row of 3 numbers")

    def test_a_rew_export_with_a_scale_gives_a_body(self):
        values = 2j * np.pi * HZ * mobility(HZ) / 9.80665e-4
        self.write("r.txt", table(REW.format("None", "Freq(Hz) SPL(dB) Phase(degrees)"), HZ, decibels(values),
                                  np.angle(values, deg=True), separator=" "))
        self.assertEqual(self.analyze("r.txt", "--response-scale", "1e-4 g")["undetermined"], [])
        self.assert_mobility("bridge", "bridge")

    def test_a_smoothed_export_gives_no_decays(self):
        hz = 20 * 2 ** (np.arange(600) / 96)
        power = np.convolve(abs(mobility(hz)) ** 2, np.hanning(7), "same")
        text = table(REW.format("1/24 octave", "Freq(Hz) SPL(dB)"), hz, 10 * np.log10(power), separator=" ")
        found = self.analyze(self.write("r.txt", text))
        self.assert_tap(found, 3e-3, None)
        self.assertEqual(self.figures(found, "t60_s"), [None] * 5)
        self.assert_warns(found, "smoothing")

    def test_audacity_spectra_of_a_noisy_tap(self):
        tap = with_noise(ring(TAP, 3, 44100, 0.2))
        for size, heading, encoding, mark in ((8192, "Frequency (Hz)\tLevel (dB)", "utf-8", "."),
                                              (16384, "Fréquence (Hz)\tNiveau (dB)", "cp1252", ","),
                                              (16384, "Частота (Гц)\tУровень (дБ)", "utf-8", ","),
                                              (32768, "频率（Hz）\t电平（dB）", "utf-8", "."),
                                              (65536, "周波数 (Hz)\tレベル (dB)", "shift_jis", ".")):
            with self.subTest(heading):
                text = table(heading, *audacity(tap, size), separator="\t", mark=mark) + "22050\t-inf\n"
                (self.folder / "a.txt").write_bytes(text.encode(encoding))
                found = self.analyze("a.txt")
                self.assert_tap(found, 5e-3, None)
                self.assertEqual((self.figures(found, "t60_s"), found["undetermined"][0]), ([None] * 5, "decays"))
        hum = 0.003 * np.sin(2 * np.pi * np.outer([50, 150], np.arange(len(tap)) / 44100)).sum(axis=0)
        english = "Frequency (Hz)\tLevel (dB)"
        found = self.analyze(self.write("a.txt", table(english, *audacity(tap + hum, 32768), separator="\t")))
        self.assert_tap(found, 5e-3, None)
        self.assert_warns(found, "50, 150 Hz are taken for mains hum")
        self.assert_warns(self.analyze(self.write("a.txt", table(english, *audacity(tap, 1024), separator="\t"))),
                          "larger size")
        hz, levels = audacity(tap, 16384)
        swapped = self.write("a.csv", table("Level (dB),Frequency (Hz)", levels, hz))
        self.assertIn("decays", self.analyze(swapped)["undetermined"])
        lags = self.write("a.txt", "Lag (seconds)\tFrequency (Hz)\tLevel\n0.001\t1000\t3\n0.002\t500\t4\n")
        self.assertIn("choose the algorithm Spectrum", self.chladni("analyze", lags, code=2).stderr)

    def test_noisy_magnitudes_without_phase(self):
        values = noisy(mobility(HZ), 0.01)
        for heading, sizes in (("frequency_hz,magnitude", abs(values)), ("frequency_hz,level_db", decibels(values)),
                               ("Freq (Hz),Magnitude (dB re 1 m/s/N)", decibels(values)),
                               ("frequency_hz,magnitude", decibels(values)),
                               ("f,Amplitude [g/N]", abs(values * HZ))):
            with self.subTest(heading):
                found = self.analyze(self.write("y.csv", table(heading, HZ, sizes)))
                self.assert_tap(found, 1e-3, 0.05)
                self.assert_warns(found, "magnitudes without phase")

    def test_two_modes_in_one_peak_are_told_apart(self):
        own_hz, t60_s = np.array([200.0, 400, 406]), np.array([0.5, 0.25, 0.25])
        sizes = abs(mobility(HZ, 2, 2, own_hz, t60_s))
        self.assertEqual(len(signal.find_peaks(decibels(sizes), prominence=1)[0]), 2)
        found = self.analyze(self.write("y.csv", table("frequency_hz,magnitude", HZ, sizes)))
        self.assert_close("frequencies", self.figures(found, "frequency_hz"), own_hz, 1e-3)
        self.assert_close("decay times", self.figures(found, "t60_s"), t60_s, 0.02)

    def test_noise_alone_holds_no_resonance(self):
        hz = np.arange(1, 20000.0)
        for sizes in (abs(np.fft.rfft(np.random.default_rng(2).standard_normal(40000))[1:-1]), 0 * hz, 1 / hz):
            file = self.write("y.csv", table("frequency_hz,magnitude", hz, sizes))
            self.assertIn("holds no resonance", self.chladni("analyze", file, code=2).stderr)

    def test_a_magnitude_at_a_named_driving_point_gives_a_body(self):
        self.write("y.csv", table("frequency_hz,magnitude_mm_per_s_per_n", HZ, 1000 * abs(mobility(HZ))))
        found = self.analyze(self.write("m.toml", MEASURED + '[[response]]\nfile = "y.csv"\nfrom = "a"\nto = "a"\n'))
        self.assert_tap(found, 1e-3, 0.05)
        self.assert_mobility("a", "a", bound=0.05)
        self.assert_warns(found, "The phase is derived")
        self.assertEqual((found["undetermined"], found["delays"]), ([], []))

    def test_transfers_give_relative_shapes(self):
        rows = ["from,to,frequency_hz,real,imag"]
        for target, name in ((1, "b"), (2, "c")):
            rows += [f"a,{name},{at},{y.real},{y.imag}" for at, y in zip(HZ, noisy(mobility(HZ, 0, target), 0.01))]
        found = self.analyze(self.write("y.csv", "\n".join(rows)))
        self.assert_tap(found, 1e-3, 0.05)
        self.assertEqual((found["undetermined"], found["points"][1:]), (["masses", "levels"], ["b", "c"]))
        self.chladni("export", "m.h5", "--format", "json", "-o", "m.json")
        shapes = np.array([mode["port_shape"] for mode in json.loads((self.folder / "m.json").read_text())["modes"]])
        self.assert_close("ratios of shapes", shapes[:, 1] / shapes[:, 2], SHAPES[1] / SHAPES[2], 0.03)
        model = self.write("m.toml", MEASURED + '[[response]]\nfile = "y.csv"\n[instrument]\nkind = "piano"\n')
        self.assertIn("lacks a driving-point response", self.chladni("analyze", model, code=2).stderr)

    def test_one_reversed_peak_shows_that_a_table_is_a_transfer(self):
        weakest = mobility(HZ) - mobility(HZ, own_hz=TAP_HZ[:4], t60_s=TAP_T60_S[:4])
        found = self.analyze(self.write("y.csv", complex_table(HZ, mobility(HZ) - 1.5 * weakest)))
        self.assert_tap(found)
        self.assert_warns(found, "has no driving point")

    def test_a_line_of_hum_leaves_a_driving_point_one(self):
        values = mobility(HZ)
        values[np.argmin(abs(HZ - 50))] -= 0.1 * abs(values).max()
        found = self.analyze(self.write("y.csv", complex_table(HZ, values)))
        self.assert_tap(found)
        self.assertEqual(found["undetermined"], [])

    def test_a_faulty_response_is_no_list_of_modes(self):
        self.solve(PLATE)
        self.write("y.csv", complex_table(HZ, mobility(HZ)).replace("real,imag", "FRF Re,FRF Im"))
        refusal = self.chladni("calibrate", "plate.h5", "--to", "y.csv", "-o", "c.h5", code=2).stderr
        self.assertIn("y.csv:1: needs beside the frequency", refusal)

    def test_later_commands_pass_off_nothing_as_measured(self):
        own_hz = 1.01 * np.array([plate_hz(1, 1), plate_hz(2, 1), plate_hz(1, 2)])
        hz = np.arange(1, 800) * 0.25
        levels = decibels(mobility(hz, own_hz=own_hz, t60_s=TAP_T60_S[:3]))
        self.write("a.txt", table("Frequency (Hz)\tLevel (dB)", hz, levels, separator="\t"))
        printed = self.chladni("analyze", "a.txt", "-o", "m.h5").stdout
        self.assertIn("# Not determined: the decay times, the mode shapes, the modal masses and the sound", printed)
        self.assertEqual(self.info("m.h5")["undetermined"], ["decays", "shapes", "masses", "levels"])
        self.assertRegex(self.chladni("info", "m.h5").stdout, r"note +Not determined[^$]*\d +- +- +- +- +measured")
        self.assertIn("no response to give", self.chladni("response", "m.h5", "--from", "strike", "--to", "strike",
                                                          code=2).stderr)
        root_key = self.info("m.h5")["root_key"]
        played = self.chladni("render", "m.h5", "--note", root_key, "--seconds", 1, "-o", "x.wav")
        self.assertIn("at an arbitrary level", played.stdout)
        self.assertIn("Not determined", played.stderr)
        assert_allclose(peak_hz(self.render("m.h5", "--note", root_key, "--seconds", 2), own_hz[2]), own_hz[2], 2e-3)
        self.chladni("report", "m.h5", "-o", "r.html")
        self.assertIn("Not determined", (self.folder / "r.html").read_text())

        self.solve(PLATE)
        before = self.info()["modes"]
        for file in ("a.txt", "m.h5"):
            pairs = json.loads(self.chladni("compare", file, "plate.h5", "--json", "-o", "c.html").stdout)["pairs"]
            self.assertEqual([(pair["mode_b"], pair["t60_a_s"], pair["level_a_db"]) for pair in pairs],
                             [(mode, None, None) for mode in (1, 2, 3)])
            self.chladni("calibrate", "plate.h5", "--to", file, "-o", "c.h5")
            after = self.info("c.h5")["modes"]
            assert_allclose([mode["frequency_hz"] for mode in after[:3]], own_hz, 1e-3)
            self.assertEqual([mode["loss_factor"] for mode in after], [mode["loss_factor"] for mode in before])
        vary = ("--vary", "materials.metal.E", "-o", "f.toml", "--json")
        self.assertIn("chladni analyze a.txt", self.chladni("fit", "plate.toml", "--to", "a.txt", *vary, code=2).stderr)
        self.chladni("analyze", "a.txt", "-o", "peaks.csv")
        fitted = json.loads(self.chladni("fit", "plate.toml", "--to", "peaks.csv", *vary).stdout)
        assert_allclose([row["frequency_hz"] for row in fitted["targets"]], own_hz, 3e-3)

    def test_a_list_of_modes_is_no_spectrum(self):
        quality = np.pi * TAP_HZ * TAP_T60_S / np.log(1000)
        found = self.analyze(self.write("q.csv", table("frequency_hz,q,level_db", TAP_HZ, quality, -TAP_HZ / 20)))
        self.assert_tap(found, 1e-6, 1e-6)
        self.assert_warns(found, "not read: level_db")
