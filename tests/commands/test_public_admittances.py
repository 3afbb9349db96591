"""Admittances that other people measured. Set CHLADNI_PUBLIC_DATA to the folder that docs/testing.md describes."""
import os
import unittest
from pathlib import Path

import numpy as np

from harness import assert_allclose
from responses import ResponseTest

DATA: Path = Path(os.environ.get("CHLADNI_PUBLIC_DATA", "absent")).resolve()
# The peaks A0, B1- and B1+, each from the least to the most that the two violins have.
VIOLIN_PEAKS_HZ: tuple[tuple[int, int], ...] = ((262, 262), (427, 447), (525, 541))


@unittest.skipUnless(DATA.is_dir(), "CHLADNI_PUBLIC_DATA names no folder")
class PublicAdmittances(ResponseTest):
    def test_violins_give_their_signature_modes(self):
        for name in ("klimke", "levaggi"):
            found = self.analyze(DATA / f"admittance/violin_{name}.csv")
            self.assertEqual(found["undetermined"], ["shapes", "masses", "levels"])
            for least_hz, most_hz in VIOLIN_PEAKS_HZ:
                near = [mode for mode in found["modes"] if 0.9 * least_hz < mode["frequency_hz"] < 1.1 * most_hz]
                strongest_hz = max(near, key=lambda mode: mode["peak_db"])["frequency_hz"]
                self.assert_close("A0, B1- and B1+", strongest_hz, np.clip(strongest_hz, least_hz, most_hz), 0.02)

    def test_the_guitars_tables_are_lists_of_modes(self):
        for name in ("bellido_1978", "contreras_1971"):
            file = DATA / f"admittance/guitar_{name}.csv"
            rows = np.loadtxt(file, delimiter=",", skiprows=1)
            rows = rows[rows[:, 0].argsort()]
            found = self.analyze(file)
            assert_allclose(self.figures(found, "frequency_hz"), rows[:, 0])
            assert_allclose(self.figures(found, "loss_factor"), 1 / rows[:, 1])
            self.assert_warns(found, "not read: heave_per_kg")
