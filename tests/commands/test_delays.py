"""A delay between the force's channel and the response's."""
import numpy as np

from responses import MEASURED, ResponseTest, complex_table, function, mobility, noisy
from signals import save, with_noise

HZ: np.ndarray = np.arange(20, 1000, 0.5)


def late(values, delay_s, hz=HZ):
    return values * np.exp(-2j * np.pi * hz * delay_s)


class Delays(ResponseTest):
    def assert_delays(self, found, delays_s):
        self.assertEqual(len(found["delays"]), len(delays_s), found["delays"])
        self.assert_within("delay", 1e6 * (np.array([one["delay_s"] for one in found["delays"]]) - delays_s), 3, " µs")

    def test_a_delay_in_a_table_is_found(self):
        for delay_s in (2e-5, -7e-5, 3e-4, -1.1e-3, 0.0123, -0.04):
            with self.subTest(delay_s):
                found = self.analyze(self.write("y.csv", complex_table(HZ, noisy(late(mobility(HZ), delay_s), 0.01))))
                self.assert_delays(found, [delay_s])
                self.assert_tap(found)
                self.assert_mobility("bridge", "bridge")
                self.assert_warns(found, "was found and removed")

    def test_none_is_invented(self):
        for share in (0, 0.01, 0.05):
            found = self.analyze(self.write("y.csv", complex_table(HZ, noisy(mobility(HZ), share))))
            self.assertEqual((found["delays"], found["warnings"]), ([], []))

    def test_overlapping_modes_neither_fake_nor_hide_one(self):
        hz = np.arange(30, 2000, 2.0)
        for seed, count, delay_s in ((1, 200, 0), (2, 200, 0), (3, 300, 0), (4, 80, 3e-4)):
            random = np.random.default_rng(seed)
            own_hz, residues = random.uniform(60, 3000, count), random.standard_normal(count) ** 2
            values = (1j * hz[:, None] / (own_hz**2 - hz[:, None] ** 2 + 0.035j * own_hz * hz[:, None])) @ residues
            found = self.analyze(self.write("y.csv", complex_table(hz, late(noisy(values, 0.01), delay_s, hz))))
            self.assertEqual(len(found["delays"]), delay_s != 0)
            fitted = self.response("m.h5", "bridge", "bridge", list(hz))
            self.assert_within("mobility", 100 * np.linalg.norm(fitted - values) / np.linalg.norm(values), 10, "%")

    def test_a_misnamed_quantity_is_no_delay(self):
        hz = np.arange(20, 700, 0.7)
        for factor in (1j * hz, 1 / (1j * hz)):
            found = self.analyze(self.write("y.csv", complex_table(hz, factor * mobility(hz, 0, 1))))
            self.assertEqual(found["delays"], [])
            self.assert_tap(found)

    def test_damping_that_is_not_viscous_is_no_delay(self):
        own_hz = np.array([150, 300, 520])
        values = (1j * HZ[:, None] / (own_hz**2 * (1 + 0.04j) - HZ[:, None] ** 2)).sum(axis=1)
        self.assertEqual(self.analyze(self.write("y.csv", complex_table(HZ, values)))["delays"], [])

    def test_it_can_be_given_or_kept(self):
        self.write("y.csv", complex_table(HZ, late(mobility(HZ), -8e-4)))
        model = MEASURED + '[[response]]\nfile = "y.csv"\n'
        for words in (("y.csv", "--delay", "-0.8 ms"), (self.write("m.toml", model + 'delay = "-800 us"\n'),)):
            found = self.analyze(*words)
            self.assertEqual([(round(one["delay_s"], 9), one["given"]) for one in found["delays"]], [(-8e-4, True)])
            self.assertEqual(found["warnings"], [])
            self.assert_mobility("bridge", "bridge")
        self.assertIn("a delay of -0.8 ms is removed, as found", self.chladni("analyze", "y.csv").stdout)
        for words in (("y.csv", "--delay", "off"), (self.write("m.toml", model + "delay = 0\n"),)):
            found = self.analyze(*words)
            self.assertEqual(found["delays"], [])
            self.assertRegex(found["warnings"][0], "not that of a passive body|gives out power")
        self.assertIn("--delay must be", self.chladni("analyze", "y.csv", "--delay", "3", code=2).stderr)

    def test_a_transfer_has_its_delay_found_too(self):
        found = self.analyze(self.write("y.csv", complex_table(HZ, noisy(late(mobility(HZ, 0, 1), 2.4e-3), 0.01))))
        self.assert_delays(found, [2.4e-3])
        self.assert_tap(found, 1e-3, 0.05)

    def test_each_function_of_a_universal_file_has_its_own(self):
        delays_s = (4e-4, -1.5e-4, 4e-4)
        text = "".join(function(HZ, late(2j * np.pi * HZ * mobility(HZ, 0, to), delay_s), ("NONE", to + 1),
                                above=(12, "m/s^2")) for to, delay_s in enumerate(delays_s))
        self.assert_delays(self.analyze(self.write("y.uff", text)), delays_s)
        for to in range(3):
            self.assert_mobility("node1", f"node{to + 1}", (0, to))

    def test_hammer_blows_with_late_and_early_channels(self):
        force = np.zeros(48000)
        for start, peak in ((2000, 30), (24000, 42)):
            force[start:start + 9] = peak * np.sin(np.linspace(0, np.pi, 9))
        hz = np.fft.rfftfreq(len(force), 1 / 8000)
        spectrum = np.fft.rfft(force) * 2j * np.pi * hz * np.exp(-(hz / 3700) ** 30)
        model = MEASURED + ('[modes]\nup_to = 1000\n[[response]]\nfile = "blows.wav"\nfrom = "a"\n'
                            'channels = ["force", "a", "b"]\nfull_scale = ["100 N", 1000, 1000]\n')
        for samples in ((0.4, 0.8), (-1.5, -1.5), (37.3, 12), (-100.5, -100.5)):
            with self.subTest(samples):
                delays_s = np.divide(samples, 8000)
                traces = [np.fft.irfft(late(spectrum * mobility(hz, 0, to), delays_s[to], hz)) for to in (0, 1)]
                channels = [force / 100, *(with_noise(trace, 50) / 1000 for trace in traces)]
                save(self.folder / "blows.wav", np.transpose(channels), 8000)
                found = self.analyze(self.write("m.toml", model))
                self.assert_delays(found, delays_s)
                self.assert_tap(found)
                self.assert_mobility("a", "b", (0, 1))
