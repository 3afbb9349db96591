"""The tests' own helpers must not let a NaN, silence or an empty list pass for a right answer."""
import itertools
import subprocess
from unittest import mock

import numpy as np

from harness import CommandTest, assert_allclose, assert_array_equal, envelope, peak_hz
from signals import Partial, ring, save, third_octaves_db
from test_bells import centroid_hz
from test_measured import decay_per_s

SPOILT = [[np.nan, 1, 1], [1, np.nan, 1], [1, 1, np.nan], [1, np.inf, 1], []]


class Harness(CommandTest):
    def test_comparisons_fail_on_a_nan_and_on_nothing(self):
        comparisons = {
            "assert_allclose": assert_allclose,
            "assert_array_equal": assert_array_equal,
            "assert_close": lambda found, expected: self.assert_close("values", found, expected, 0.01),
            "assert_within": lambda found, expected: self.assert_within("values", np.subtract(found, expected), 1, "")}
        for compare in comparisons.values():
            compare([1, 1, 1], 1)
        for name, values in itertools.product(comparisons, SPOILT):
            for pair in ((values, 1), (1, values), (values, values)):
                with self.subTest(name, pair=pair), np.errstate(invalid="ignore"), self.assertRaises(AssertionError):
                    comparisons[name](*pair)

    def test_measures_of_sound_fail_on_one_nan(self):
        measures = {
            "peak_hz": lambda samples: peak_hz(samples, 440),
            "envelope": lambda samples: envelope(samples, 440, 20),
            "third_octaves_db": lambda samples: third_octaves_db(samples, 48000),
            "centroid_hz": centroid_hz,
            "decay_per_s": lambda samples: decay_per_s(samples, 440)}
        tone = ring([Partial(441, 3, 1)], 1, onset_s=0)
        for measure in measures.values():
            self.assertTrue(np.isfinite(measure(tone)).all())
        for name, place in itertools.product(measures, (0, 24000, -1)):
            spoilt = tone.copy()
            spoilt[place] = np.nan
            with self.subTest(name, place=place), self.assertRaises(AssertionError):
                measures[name](spoilt)

    def test_silence_has_no_pitch(self):
        with self.assertRaisesRegex(AssertionError, "silence"):
            peak_hz(np.zeros(4800), 440)

    def test_a_nan_from_the_program_is_caught_as_it_is_read(self):
        save(self.folder / "out.wav", np.array([0, np.nan, 1]))
        printed = subprocess.CompletedProcess([], 0, "frequency_hz,real,imag\n100,1,nan\n")
        with mock.patch.object(self, "chladni", return_value=printed):
            with self.assertRaisesRegex(AssertionError, "not finite"):
                self.render("any.h5")
            with self.assertRaisesRegex(AssertionError, "not finite"):
                self.response("any.h5", "a", "b", [100])
