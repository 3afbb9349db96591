"""Free air, a lid and a floor, through the commands."""
import json
import os

import h5py
import numpy as np

from harness import PLATE, PROGRAM, SOURCE, CommandTest, assert_allclose

# A light plate, whose frequencies the air lowers by a few percent.
FREE: str = PLATE.replace('"supported"', '"free"').replace("count = 8", "count = 3").replace("8000", "500") + """
[[listener]]
name = "ear"
at = [0.1, 0.1, 0.4]
[air]
loading = true
"""
STAGED: str = PLATE + '[lid]\nangle = 30\nz = 0.05\n[floor]\nz = "-50 cm"\n'


class Air(CommandTest):
    def test_check_solve_info_and_report_say_what_surrounds_the_body(self) -> None:
        air: str = ("an infinite baffle; a lid that rises at 30 degrees towards azimuth 90, from z = 0.05 to 0.2 m; "
                    "a floor at z = -0.5 m")
        self.assertIn(air, self.solve(STAGED).stdout)
        self.assertIn(air, self.chladni("check", "plate.toml").stdout)
        self.assertEqual(json.loads(self.chladni("check", "plate.toml", "--json").stdout)["air"], air)
        self.assertEqual(self.info()["air"], air)
        self.chladni("report", "plate.h5", "-o", "plate.html")
        self.assertIn(air, (self.folder / "plate.html").read_text())
        # The notes on the lid and the floor go with them.
        self.assertEqual(len(self.info()["caveats"]), 2)
        self.assertIn("reusing", self.solve(PLATE).stderr)
        self.assertEqual(self.info()["caveats"], [])

    def test_reused_modes_and_two_ranks_sound_the_same_in_free_air(self) -> None:
        self.solve(FREE + "baffle = true\n")
        self.assertIn("reusing", self.solve(FREE).stderr)
        self.assertEqual(self.info()["air"], "free")
        as_root: list[str] = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        self.shell("mpirun", *as_root, "--oversubscribe", "--mca", "btl", "self,vader", "-np", 2,
                   PROGRAM, "solve", "plate.toml", "-o", "ranks.h5")
        with h5py.File(self.folder / "plate.h5") as one, h5py.File(self.folder / "ranks.h5") as two:
            self.assertEqual(one["radiation/polar_angle"][-1], 180)
            for name in ("modes/frequency", "radiation/loss_factor", "radiation/directivity"):
                assert_allclose(abs(one[name][:]), abs(two[name][:]), 0, 1e-3 * abs(one[name][:]).max(), err_msg=name)
        assert_allclose(*(self.response(name, "drive", "ear", [30, 300, 3000]) for name in ("plate.h5", "ranks.h5")),
                        1e-2)

    def test_a_tap_in_free_air_renders_as_its_response(self) -> None:
        self.solve(FREE.replace("loss = 0.03", "loss = 0.1"))
        sound: np.ndarray = self.render("plate.h5", "--strike", "drive", "--velocity", 127, "--seconds", 2, "--pascals",
                                        "--uncorrected")
        frequencies: np.ndarray = np.geomspace(40, 16000, 100).round()
        # That velocity is an impulse of 0.01 Ns.
        heard: np.ndarray = np.fft.rfft(sound)[2 * frequencies.astype(int)] / 48000 / 0.01
        expected: np.ndarray = self.response("plate.h5", "drive", "ear", list(frequencies))
        self.assert_close("pressure", abs(heard), abs(expected), 0.05)

    def test_fit_finds_a_thickness_from_frequencies_in_free_air(self) -> None:
        self.solve(FREE)
        self.write("peaks.csv", "\n".join(["frequency_hz", *(str(m["frequency_hz"]) for m in self.info()["modes"])]))
        self.write("start.toml", FREE.replace('"1 mm"', "0.00104"))
        self.chladni("fit", "start.toml", "--to", "peaks.csv", "--vary", "body.thickness", "-o", "fitted.toml")
        line: str = (self.folder / "fitted.toml").read_text().split("thickness = ")[1].splitlines()[0]
        self.assert_close("thickness", float(line), 0.001, 0.002)

    def test_a_far_lid_leaves_a_small_bar_its_own_damping(self) -> None:
        bar: str = (SOURCE / "examples/glockenspiel.toml").read_text().split("[instrument]")[0]
        bar = bar.replace("count = 10", "count = 3")
        efficiencies: list[list[float]] = []
        for lid in ("", "[lid]\nangle = 0\nheight = 1\noutline = [[-1, -1], [1, -1], [1, 1], [-1, 1]]\n"):
            self.solve(bar + lid)
            efficiencies.append([mode["radiation_efficiency"] for mode in self.info()["modes"]])
        self.assert_close("efficiency", efficiencies[1], efficiencies[0], 0.1)

    def test_a_listener_in_a_sound_hole_is_moved_out_of_it(self) -> None:
        guitar: str = (SOURCE / "examples/guitar.toml").read_text()
        file: str = self.write("hole.toml", guitar + '[[listener]]\nname = "hole"\nat = [0, 0.335, 0]\n')
        self.assertIn("is moved to 1 mm above it", self.chladni("check", file).stderr)

    def test_sweep_varies_a_lid(self) -> None:
        self.chladni("sweep", self.write("staged.toml", STAGED), "--vary", "lid.angle=20,50", "-o", "sweep")
        airs: list[str] = [self.info(database)["air"] for database in sorted((self.folder / "sweep").glob("**/*.h5"))]
        self.assertEqual([air.split(" degrees")[0][-2:] for air in airs], ["20", "50"])
