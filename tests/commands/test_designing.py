"""compare, sweep and fit."""
import csv
import json
import signal
import subprocess
import tomllib
from typing import Any
from xml.etree import ElementTree

import numpy as np

from harness import FORMAT_1, PLATE, PROGRAM, SOURCE, CommandTest, assert_allclose, plate_hz

CONSTANTS: str = "materials.wood.E_L,materials.wood.E_R,materials.wood.G_LR"


def wood(along: float = 11e9, across: float = 0.9e9, shear: float = 0.7e9, edge: str = "supported") -> str:
    return (f'# Keep this é remark.\n[body]\nkind = "plate"\noutline = [[0, 0], [0.5, 0], [0.5, 0.31], [0, 0.31]]\nthickness = "1 mm"\nmaterial = "wood"\n'
            f'edge = "{edge}"\n[modes]\ncount = 12\n[materials.wood]\ndensity = 400\nE_L = "{along / 1e9} GPa"\nE_R = {across}\nE_T = 5e8\n'
            f"G_LR = {shear}\nG_LT = 7e8\nG_RT = 1e8\nnu_LR = 0.37\nnu_LT = 0.4\nnu_RT = 0.4\n")


def wood_hz(m: int, n: int) -> float:
    scale: float = 1 / (1 - 0.37**2 * 0.9 / 11)
    a, b = (m / 0.5) ** 2, (n / 0.31) ** 2
    return np.pi / 2 * 1e-3 * np.sqrt((scale * (11e9 * a * a + 2 * 0.37 * 0.9e9 * a * b + 0.9e9 * b * b) + 4 * 0.7e9 * a * b) / (12 * 400))


ORDERS: list[tuple[int, int]] = [(m, n) for m in range(1, 8) for n in range(1, 8)]


class Comparing(CommandTest):
    def test_the_isotropic_twin_is_paired_by_shape_and_not_by_order(self) -> None:
        mean: float = 0.91 * ((3 * 11e9 + 3 * 0.9e9 + 2 * 0.37 * 0.9e9) / (1 - 0.37**2 * 0.9 / 11) + 4 * 0.7e9) / 8
        ours: list[tuple[int, int]] = sorted(ORDERS, key=lambda order: wood_hz(*order))
        theirs: list[tuple[int, int]] = sorted(ORDERS, key=lambda order: np.hypot(order[0] / 0.5, order[1] / 0.31))
        for words, modulus, said in (((), mean, "mean stiffness"), (("--stiffness", "E_L"), 11e9, "E_L")):
            result: Any = json.loads(self.chladni("compare", self.write("wood.toml", wood()), "--isotropic", "--json", *words).stdout)
            self.assertIn(said, result["twin"])
            self.assertEqual(len(result["pairs"]), len(set(ours[:12]) & set(theirs[:12])))
            for pair in result["pairs"]:
                m, n = ours[pair["mode_a"] - 1]
                twin_hz: float = np.pi / 2 * 1e-3 * np.sqrt(modulus / (12 * 0.91 * 400)) * ((m / 0.5) ** 2 + (n / 0.31) ** 2)
                self.assertEqual(theirs[pair["mode_b"] - 1], (m, n))
                self.assertGreater(pair["mac"], 0.99)
                self.assert_within("shifts", pair["shift_cents"] - 1200 * np.log2(twin_hz / wood_hz(m, n)), 3, " cents")

    def test_a_bell_of_half_the_size_is_an_octave_up(self) -> None:
        text: str = (SOURCE / "tests/reference/bell.toml").read_text().replace("count = 60", "count = 16") + '[air]\nradiation = "rayleigh"\n'
        profile: list[list[float]] = tomllib.loads(text)["body"]["profile"]
        half: str = text.replace(json.dumps(profile), json.dumps((np.array(profile) / 2).tolist()))
        pairs: list[Any] = json.loads(self.chladni("compare", self.write("a.toml", text), self.write("b.toml", half), "--json").stdout)["pairs"]
        self.assertEqual([(pair["mode_a"], pair["label_a"]) for pair in pairs], [(i + 1, pair["label_b"]) for i, pair in enumerate(pairs)])
        assert_allclose([pair["shift_cents"] for pair in pairs], 16 * [1200], 0, 0.5)
        self.assertIn("cannot be paired", self.chladni("compare", "a.toml", FORMAT_1, code=2).stderr)

    def test_a_strings_partials_fall_by_the_inverse_square_law(self) -> None:
        strung: str = PLATE.replace("1 mm", "6 mm") + '[instrument]\nkind = "piano"\npoint = "drive"\n[[listener]]\nname = "ear"\nat = [0.2, 0.15, {}]\n'
        partials: list[Any] = json.loads(self.chladni("compare", self.write("a.toml", strung.format(5)), self.write("b.toml", strung.format(10)), "--json").stdout)["partials"]
        self.assertGreaterEqual(len(partials), 3)
        for partial in partials[:3]:
            self.assert_within("level", partial["level_a_db"] - partial["level_b_db"] - 6.02, 0.7, " dB")
            self.assert_close("T60", partial["t60_a_s"], partial["t60_b_s"], 0.05)


class Sweeping(CommandTest):
    def table(self) -> list[dict[str, str]]:
        with open(self.folder / "out/sweep.csv", newline="") as file:
            return list(csv.DictReader(file))

    def test_a_grid_survives_its_failing_cases_and_finds_its_files(self) -> None:
        self.write("edge.csv", "x,y\n0,0\n0.4,0\n0.4,0.3\n0,0.3\n")
        model: str = self.write("m.toml", PLATE.replace("[[0, 0], [0.4, 0], [0.4, 0.3], [0, 0.3]]", '"edge.csv"'))
        result = self.chladni("sweep", model, "--vary", "body.thickness=1:1.5:0.5mm,=1+1", "--vary", "modes.up_to=1,200", "-o", "out")
        rows: list[dict[str, str]] = self.table()
        self.assertEqual([(row["body.thickness"], row["status"] == "ok") for row in rows],
                         [("1mm", False), ("1mm", True), ("1.5mm", False), ("1.5mm", True), ("'=1+1", False), ("'=1+1", False)])
        self.assert_close("thickness", [float(rows[i]["f1_hz"]) for i in (1, 3)], np.array([1, 1.5]) * plate_hz(1, 1), 1e-3)
        self.assertRegex(result.stderr, "case 1 failed: .*holds no modes")
        self.assertIn("body.thickness", "".join(ElementTree.parse(self.folder / "out/sweep.svg").getroot().itertext()))
        self.write("edge.csv", "x,y\n0,0\n0.8,0\n0.8,0.6\n0,0.6\n")
        self.chladni("sweep", model, "--vary", "body.thickness=1mm", "--vary", "modes.up_to=1,200", "-o", "out")
        self.assert_close("a changed file", float(self.table()[1]["f1_hz"]), plate_hz(1, 1) / 4, 1e-3)
        for key, cause in (("materials.steel.E=1e9", 'no "steel"'), ("body.thicknes=1mm", "thickness"), ("rib.1.height=1mm", 'no "rib"'), ("body.thickness=1:2", "FROM:TO:STEP")):
            self.assertIn(cause, self.chladni("sweep", model, "--vary", key, "-o", "other", code=2).stderr)

    def test_tracks_follow_two_modes_through_their_crossing(self) -> None:
        self.chladni("sweep", self.write("m.toml", PLATE), "-o", "out", "--vary", "body.outline=" + ",".join(
            f"[[0,0],[{length},0],[{length},0.3],[0,0.3]]" for length in (0.4, 0.25)))
        with open(self.folder / "out/tracks.csv", newline="") as file:
            last: dict[str, str] = list(csv.DictReader(file))[-1]
        expected_hz: list[float] = [plate_hz(m * 0.4 / 0.25, n) for m, n in ((1, 1), (2, 1), (1, 2))]
        self.assert_close("tracks", [float(last[f"f{mode}_hz"]) for mode in (1, 2, 3)], expected_hz, 1e-3)
        self.assert_close("ascending", float(self.table()[-1]["f2_hz"]), expected_hz[2], 1e-3)
        self.assertIn("mode 2", "".join(ElementTree.parse(self.folder / "out/tracks.svg").getroot().itertext()))

    def test_it_resumes_after_a_kill_and_spreads_over_ranks(self) -> None:
        words: list[str] = [PROGRAM, "sweep", self.write("m.toml", PLATE), "--vary", "materials.metal.density=2000:8000:1000", "-o", "out"]
        with subprocess.Popen(words, cwd=self.folder, stderr=subprocess.PIPE, text=True) as first:
            self.assertIn("case 1 of 7", first.stderr.readline())
            first.send_signal(signal.SIGKILL)
        done_ns: int = (self.folder / "out/case-0001.h5").stat().st_mtime_ns
        news: str = self.shell("mpirun", "--oversubscribe", "--allow-run-as-root", "-np", 2, *words).stderr
        self.assertTrue("rank 0: solved" in news and "rank 1: solved" in news and "case 1 of" not in news, news)
        self.assertEqual((self.folder / "out/case-0001.h5").stat().st_mtime_ns, done_ns)
        self.assert_close("density", [float(row["f1_hz"]) for row in self.table()], plate_hz(1, 1) * np.sqrt(8 / np.arange(2, 9)), 1e-3)


class Fitting(CommandTest):
    def fit(self, model: str, table: str, vary: str, *words: str) -> Any:
        result = self.chladni("fit", self.write("m.toml", model), "--to", self.write("t.csv", table), "--vary", vary, "-o", "fitted.toml", "--json", *words)
        self.fitted: dict[str, Any] = tomllib.loads((self.folder / "fitted.toml").read_text())
        return {**json.loads(result.stdout), "warnings": result.stderr}

    def test_elastic_constants_from_30_percent_off_with_missing_and_stray_peaks(self) -> None:
        exact: list[float] = sorted(wood_hz(*order) for order in ORDERS)[:10]
        stray: float = np.sqrt(exact[0] * exact[1])
        peaks: list[float] = [stray] + exact[:3] + exact[4:7] + exact[8:]
        result: Any = self.fit(wood(1.3 * 11e9, 0.7 * 0.9e9, 1.3 * 0.7e9), "frequency_hz\n" + "\n".join(map(str, peaks)), CONSTANTS + ",materials.wood.E_T")
        self.assert_close("constants", [self.fitted["materials"]["wood"][key] for key in ("E_L", "E_R", "G_LR")], [11e9, 0.9e9, 0.7e9], 0.01)
        self.assertEqual([row["target"] for row in result["targets"] if row["mode"] is None], [stray])
        self.assertEqual(result["unobserved_modes"], [4, 8])
        self.assertEqual([value["determined"] for value in result["values"]], [True, True, True, False])
        self.assertIn("cannot determine materials.wood.E_T", result["warnings"])
        self.assertTrue(all(0 < value["uncertainty"] < 0.05 * value["value"] for value in result["values"][:3]))
        self.assertIn("# Keep this é remark.", (self.folder / "fitted.toml").read_text())

    def test_a_built_in_material_is_copied_in_and_density_cannot_be_told_from_stiffness(self) -> None:
        model: str = PLATE.replace('material = "metal"', 'material = "steel"')
        table: str = f"mode;Frequency (kHz)\n1;{plate_hz(1, 1) / 1000}\n2;{plate_hz(2, 1) / 1000}\n".replace(".", ",")
        self.fit(model, table, "materials.steel.E")
        self.assert_close("E", self.fitted["materials"]["steel"]["E"], 200e9 * 7850 / 8000, 2e-3)
        self.assertEqual([value["determined"] for value in self.fit(model, table, "materials.steel.E,materials.steel.density")["values"]], [False, False])

    def test_a_thickness_meets_its_target_or_stops_at_its_bound(self) -> None:
        for factor, vary, words, expected in ((1.4, "body.thickness", (), 1.4e-3), (1.4, "body.thickness=:1.2mm", (), 1.2e-3),
                                              (1.4, "body.thickness", ("--remove-only",), 1e-3), (0.8, "body.thickness", ("--remove-only",), 0.8e-3)):
            result: Any = self.fit(PLATE, f"frequency_hz\n{factor * plate_hz(1, 1)}\n", vary, *words)
            self.assert_close("thickness", self.fitted["body"]["thickness"], expected, 1e-3)
            self.assertEqual("still missed" in result["warnings"], abs(expected / factor - 1e-3) > 1e-6)

    def test_a_grain_leaves_its_line_of_symmetry(self) -> None:
        self.solve(wood().replace("[body]", "[body]\ngrain = 15"))
        table: str = "mode,frequency_hz,1st try\n#4,,\n" + "".join(f"#{i + 1},{mode['frequency_hz']},\n" for i, mode in enumerate(self.info()["modes"][:3]))
        self.assertEqual(len(self.fit(wood().replace("[body]", "[body]\ngrain = 0"), table, "body.grain")["targets"]), 3)
        self.assertAlmostEqual(abs(self.fitted["body"]["grain"]), 15, delta=0.1)

    def test_rib_heights_and_a_width_reach_their_targets(self) -> None:
        ribbed: str = PLATE.replace("count = 8", "count = 3\naccuracy = 30") + "[[rib]]\npath = [[0.2, 0], [0.2, 0.3]]\nwidth = 0.01\nheight = [0.002, 0.003, 0.002]\n"
        for vary, target in (("rib.height", 58), ("rib.1.width", 54)):
            self.fit(ribbed, f"frequency_hz,mode\n{target},1\n", vary)
            self.chladni("solve", "fitted.toml", "-o", "plate.h5")
            self.assert_close(vary, self.info()["modes"][0]["frequency_hz"], target, 3e-3)

    def test_a_bell_is_tuned_by_its_inside_alone(self) -> None:
        model: str = (SOURCE / "tests/reference/bell.toml").read_text().replace("count = 60", "count = 16") + '[air]\nradiation = "rayleigh"\n'
        ideal: dict[str, float] = {"hum": 0.5, "prime": 1, "tierce": 1.2, "quint": 1.5, "nominal": 2}
        self.fit(model, "label,ratio\n" + "".join(f"{name},{ratio}\n" for name, ratio in ideal.items()), "body.profile")
        self.assertEqual(self.fitted["body"]["profile"][:12], tomllib.loads(model)["body"]["profile"][:12])
        self.chladni("solve", "fitted.toml", "-o", "plate.h5")
        found: dict[str, float] = {mode["label"]: mode["frequency_hz"] for mode in self.info()["modes"]}
        self.assert_close("partials", [2 * found[name] / found["nominal"] for name in ideal], list(ideal.values()), 2 ** (5 / 1200) - 1)
        self.fit(model, "label,frequency_hz\nhum,250\nnominal,1060\n", "body.profile", "--remove-only")
        self.chladni("solve", "fitted.toml", "-o", "plate.h5")
        self.assert_close("hum", self.info()["modes"][0]["frequency_hz"], 250, 1e-3)
        self.assertLess(self.info()["mass_kg"], 207)

    def test_mistakes_are_named(self) -> None:
        self.write("m.toml", PLATE)
        cases: list[tuple[str, str, str]] = [
            ("pitch\n50\n", "body.thickness", "t.csv:1: needs a column"), ("frequency_hz\n-5\n", "body.thickness", "t.csv:2: "),
            ("frequency_hz,label\n50,hum\n", "body.thickness", 't.csv:2: no mode is labelled "hum"'), ("frequency_hz\n50\n", "materials.metal.densty", '"density"'),
            ("frequency_hz\n50\n", "body.edge", "not one number"), ("frequency_hz\n50\n", "body.thickness=2mm:1mm", "low bound"), ("frequency_hz\n50\n", "body.thickness=:2.5", "give it a unit"),
            ("frequency_hz\n50\n", "body.profile", "no bell")]
        for table, vary, cause in cases:
            self.assertIn(cause, self.chladni("fit", "m.toml", "--to", self.write("t.csv", table), "--vary", vary, "-o", "f.toml", code=2).stderr)
        self.assertIn("would be lost", self.chladni("fit", "m.toml", "--to", "t.csv", "--vary", "body.thickness", "-o", "m.toml", code=2).stderr)
