"""solve, info and response."""
import os

import h5py
import numpy as np

from harness import PLATE, PROGRAM, CommandTest, assert_allclose, plate_hz

ORDERS: list[tuple[int, int]] = sorted(((m, n) for m in range(1, 6) for n in range(1, 6)), key=lambda o: plate_hz(*o))[:8]


class Solving(CommandTest):
    def test_help_and_version(self) -> None:
        self.assertRegex(self.chladni("--version").stdout, r"^chladni \d+\.\d+\.\d+")
        for command in ("solve", "info", "response", "render"):
            self.assertIn(command, self.chladni("--help").stdout)
            self.assertIn("Usage", self.chladni(command, "--help").stdout)

    def test_solve_ends_with_size_mass_and_modes(self) -> None:
        result = self.solve()
        self.assertIn("meshing", result.stderr)
        self.assertRegex(result.stdout, r"(?s)unknowns.*mass +0\.96 kg.*frequency/Hz.*\n +8 +\d")
        info = self.info()
        self.assertEqual((info["format_version"], info["kind"], info["rigid_modes"]), (3, "plate", 0))
        self.assertGreaterEqual(info["inertia"]["counted"], 8)
        assert_allclose([mode["frequency_hz"] for mode in info["modes"]], [plate_hz(*o) for o in ORDERS], 2e-3)
        for mode in info["modes"]:
            self.assertAlmostEqual(mode["t60_s"] * np.pi * mode["frequency_hz"] * mode["loss_factor"], np.log(1000))
            self.assertEqual(mode["label"], "bending")

    def test_blunt_hinged_corners_get_a_warning(self) -> None:
        self.assertNotIn("warning", self.solve().stderr)
        self.assertIn("counts as a corner", self.solve(PLATE.replace("[0.4, 0],", "[0.2, -0.05], [0.4, 0],")).stderr)

    def test_mobility_is_the_modal_sum(self) -> None:
        self.solve(PLATE + "[air]\ndamping = false\n")
        frequencies: np.ndarray = np.array([10, 41, 60.5, 100])
        omega: np.ndarray = 2 * np.pi * frequencies
        expected = 0
        for m, n in ORDERS:
            own: float = 2 * np.pi * plate_hz(m, n)
            shape: float = 2 / np.sqrt(0.96) * np.sin(m * np.pi * 0.1 / 0.4) * np.sin(n * np.pi * 0.11 / 0.3)
            expected += 1j * omega * shape**2 / (own**2 - omega**2 + 0.03j * own * omega)
        self.assert_close("mobility", self.response("plate.h5", "drive", "drive", list(frequencies)), expected, 0.01)

    def test_a_free_plate_moves_as_a_mass_far_below_its_modes(self) -> None:
        self.solve(PLATE.replace("supported", "free").replace("0.1, 0.11", "0.2, 0.15"))
        self.assertEqual(self.info()["rigid_modes"], 6)
        self.assert_close("mobility", self.response("plate.h5", "drive", "drive", [0.1]), 1 / (0.2j * np.pi * 0.96), 1e-3)

    def test_only_a_changed_body_is_solved_again(self) -> None:
        free: str = PLATE.replace("supported", "free")
        self.solve(free)
        changed: str = (free.replace("0.03", "0.01").replace("0.1, 0.11", "0.3, 0.2")
                        + "[air]\nbaffle = true\nloading = true\n"
                        '[[listener]]\nname = "ear"\nat = [0, 0, 1]\n[instrument]\nkind = "piano"\npoint = "drive"\n')
        self.assertNotIn("meshing", self.solve(changed).stderr)
        self.assertNotIn("meshing", self.solve(changed, "--reuse", "plate.h5", output="copy.h5").stderr)
        self.assertIn("meshing", self.solve(changed, "--fresh", output="copy.h5").stderr)
        assert_allclose(*(self.response(name, "drive", "ear", [30, 100]) for name in ("plate.h5", "copy.h5")), 1e-5)
        self.assertIn("meshing", self.solve(changed.replace("8000", "8001")).stderr)

    def test_two_ranks_and_one_thread_give_the_same_database(self) -> None:
        self.solve(PLATE.replace("count = 8", "count = 50").replace("0.4", "0.413"), "--threads", 1)
        as_root: list[str] = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        result = self.shell("mpirun", *as_root, "--oversubscribe", "--mca", "btl", "self,vader", "-np", 2,
                            PROGRAM, "solve", "plate.toml", "-o", "ranks.h5")
        self.assertEqual(result.stdout.count("mass"), 1)
        with h5py.File(self.folder / "plate.h5") as one, h5py.File(self.folder / "ranks.h5") as two:
            assert_allclose(one["modes/frequency"], two["modes/frequency"], 1e-8)
            for name in ("modes/shape", "modes/loss_factor", "playback/elastic/kernel", "radiation/directivity"):
                assert_allclose(one[name], two[name], 0, 1e-3 * abs(one[name][:]).max(), err_msg=name)
