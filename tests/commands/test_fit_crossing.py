"""Fits in which numbered modes change places, and tables that end in a total."""
import json
import re

import numpy as np

from harness import SOURCE, CommandTest

CASES = SOURCE / "tests/cases"
KEYS = ("E_L", "E_R", "G_LR")


def with_constants(model, constants):
    for key, value in zip(KEYS, constants):
        model = re.sub(f"{key} = .*", f"{key} = {value}", model)
    return model


class Crossing(CommandTest):
    def fit(self, model, table):
        result = self.chladni("fit", self.write("m.toml", model), "--to", self.write("t.csv", table), "--vary",
                              ",".join(f"materials.top.{key}" for key in KEYS), "-o", "fitted.toml", "--json")
        self.warnings = result.stderr
        return json.loads(result.stdout)

    def test_modes_that_change_places_on_the_way_end_in_their_numbered_places(self):
        model = (CASES / "fit-crossing.toml").read_text()
        for start in (model, with_constants(model, (7e9, 1.3e9, 1.2e9))):
            result = self.fit(start, (CASES / "fit-crossing.csv").read_text())
            self.assert_close("constants", [value["value"] for value in result["values"]],
                              [13e9, 0.72e9, 0.82e9], 0.005)
            self.assertEqual([row["mode"] for row in result["targets"]], [1, 2, 3, 4, 5, 6])

    def test_a_supported_plate_finds_its_closed_form_across_several_crossings(self):
        along, across, shear, nu, thickness = 12e9, 0.7e9, 0.8e9, 0.37, 0.001
        scale = thickness ** 3 / 12 / (1 - nu * nu * across / along)
        twisting = scale * nu * across + shear * thickness ** 3 / 6
        exact = sorted(np.pi / 2 * np.sqrt((scale * along * p ** 2 + 2 * twisting * p * q + scale * across * q ** 2)
                                           / (400 * thickness))
                       for p in (np.arange(1, 9) / 0.48) ** 2 for q in (np.arange(1, 9) / 0.2) ** 2)[:7]
        model = (CASES / "fit-crossing.toml").read_text().replace("0.0035", f'{thickness}\nedge = "supported"')
        table = "mode,frequency\n" + "".join(f"{n},{hz}\n" for n, hz in enumerate(exact, 1)) + f"Total,{sum(exact)}"
        result = self.fit(with_constants(model, (7.5e9, 1.1e9, 0.6e9)), table)
        self.assert_close("constants", [value["value"] for value in result["values"]], [along, across, shear], 0.02)
        self.assertIn('t.csv:9: the row "Total" is left out', self.warnings)

    def test_a_total_under_a_thickness_map_is_no_reading(self):
        clean, summed = [self.chladni("check", CASES / f"map-{name}.toml") for name in ("clean", "total-row")]
        self.assertRegex(summed.stdout, r"mass +0\.1111")
        self.assertEqual(*[re.findall("mass .*", result.stdout) for result in (clean, summed)])
        self.assertEqual(clean.stderr, "")
        self.assertIn('map-total-row.csv:7: the row "Total" is left out', summed.stderr)
