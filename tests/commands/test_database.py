"""The file, as h5py sees it."""
import shutil

import h5py
import numpy as np

from harness import FORMAT_1, PLATE, SOLVED, SOURCE, CommandTest, assert_allclose, assert_array_equal, peak_hz, plate_hz


class Database(CommandTest):
    def test_every_dataset_has_units_and_is_documented(self) -> None:
        manual: str = (SOURCE / "docs/database.md").read_text()
        datasets: dict[str, h5py.Dataset] = {}
        for example in ("grand", "church-bell", "snare", "bass", "violin"):
            with h5py.File(SOLVED / f"{example}.h5") as file:
                datasets.clear()
                file.visititems(lambda name, item: datasets.update({name: item}) if isinstance(item, h5py.Dataset) else None)
                self.assertGreater(len(datasets), 40)
                for name, dataset in datasets.items():
                    self.assertTrue(dataset.attrs["units"] and dataset.attrs["description"], name)
                    self.assertIn(f"`{name.split('/')[-1]}`", manual)

    def test_shapes_and_kernels_mean_what_the_manual_says(self) -> None:
        self.solve()
        with h5py.File(self.folder / "plate.h5") as file:
            self.assertEqual(file["model/text"].asstr()[()], PLATE)
            x, y = file["mesh/nodes"][:].T
            exact: np.ndarray = 2 / np.sqrt(0.96) * np.sin(np.pi * x / 0.4) * np.sin(np.pi * y / 0.3)
            assert_allclose(abs(file["modes/shape"][0]), abs(exact), 0, 1e-3)
            modes: h5py.Group = file["playback/elastic"]
            omega, own = 2 * np.pi * 90, 2 * np.pi * modes["frequency"][:]
            amplitude = modes["port_shape"][:, 0] / (own**2 - omega**2 + 1j * modes["loss_factor"][:] * own * omega)
            times = file["playback/listeners/delay"][1] + np.arange(modes["kernel"].shape[2]) / file["playback"].attrs["kernel_rate_hz"]
            pressure: complex = -omega**2 * amplitude @ modes["kernel"][:, 1] @ np.exp(-1j * omega * times)
        assert_allclose(self.response("plate.h5", "drive", "right", [90]), pressure, 1e-6)

    def test_format_1_opens_whole_and_its_model_still_solves(self) -> None:
        info = self.info(FORMAT_1)
        self.assertEqual((info["points"], len(info["keys"]), len(info["modes"])), (["drive"], 88, 3))
        assert_allclose(info["modes"][0]["frequency_hz"], 5 * plate_hz(1, 1), 2e-3)
        assert_allclose(peak_hz(self.render(FORMAT_1, "--note", "A4", "--seconds", 1)[:, 0], 440), 440, 2e-3)
        with h5py.File(FORMAT_1) as file:
            self.solve(file["model/text"].asstr()[()])

    def test_format_2_opens_whole_and_its_model_still_solves(self) -> None:
        sample = SOURCE / "tests/formats/version-2.h5"
        info = self.info(sample)
        self.assertEqual((info["kind"], info["instrument"], [mode["label"] for mode in info["modes"]]), ("drum", "drum", ["(0,1)", "(1,1)", "(1,1)"]))
        pitch_hz: float = 2.40483 * np.sqrt(2500 / 0.25) / (2 * np.pi * 0.1)
        assert_allclose(peak_hz(self.render(sample, "--note", 48, "--seconds", 0.5)[2400:, 0], pitch_hz), pitch_hz, 1e-3)
        with h5py.File(sample) as file:
            self.solve(file["model/text"].asstr()[()])

    def test_format_3_opens_whole_and_its_model_still_solves(self) -> None:
        for name, instrument, key, pitch_hz in (("lute", "bass", 33, 55), ("recording", "replay", 81, 880)):
            sample = SOURCE / f"tests/formats/version-3-{name}.h5"
            self.assertEqual(self.info(sample)["instrument"], instrument)
            assert_allclose(peak_hz(self.render(sample, "--note", key, "--seconds", 1).reshape(48000, -1)[:, 0], pitch_hz), pitch_hz, 2e-3)
        with h5py.File(SOURCE / "tests/formats/version-3-lute.h5") as file:
            self.solve(file["model/text"].asstr()[()])

    def test_only_what_was_counted_is_called_complete(self) -> None:
        self.assertIn("none missing", self.solve().stdout)
        self.assertEqual(self.info()["caveats"], [])
        shutil.copy(SOLVED / "guitar.h5", self.folder / "early.h5")
        with h5py.File(self.folder / "early.h5", "r+") as file:
            # As the first release wrote a box.
            del file["modes/caveats"]
            file["modes"].attrs.update({"counted": 110, "counted_below_hz": 2000.0})
        for box in (SOLVED / "guitar.h5", "early.h5"):
            summary = self.chladni("info", box).stdout
            self.assertNotIn("none missing", summary)
            self.assertRegex(summary, "note .*not counted")
            self.assertEqual(self.info(box)["inertia"], {"counted": 0, "below_hz": 0})
        self.chladni("report", SOLVED / "guitar.h5", "-o", "page.html")
        self.assertIn("are not counted", (self.folder / "page.html").read_text())

    def test_the_playback_group_plays_alone(self) -> None:
        shutil.copy(FORMAT_1, self.folder / "lean.h5")
        with h5py.File(self.folder / "lean.h5", "r+") as file:
            for group in ("mesh", "modes", "radiation", "model"):
                del file[group]
        self.assertEqual(len(self.info("lean.h5")["modes"]), 3)
        assert_array_equal(*(self.render(name, "--note", 60, "--seconds", 0.1) for name in ("lean.h5", FORMAT_1)))

    def test_a_database_that_has_lost_parts_is_still_read_calibrated_and_solved_over(self) -> None:
        self.solve()
        table: str = self.write("t.csv", f"mode,frequency_hz\n1,{1.01 * plate_hz(2, 1)}\n")
        for lost in ("model", "model/text", "radiation", "mesh", "modes/vacuum_frequency", "modes/normal_share",
                     "modes/material_share", "modes/rigid_shape", "radiation/added_mass", "radiation/azimuth"):
            shutil.copy(self.folder / "plate.h5", self.folder / "lean.h5")
            with h5py.File(self.folder / "lean.h5", "r+") as file:
                del file[lost]
                file["modes/shape"].attrs["mine"] = 7
                shapes: np.ndarray = file["modes/shape"][:]
            self.chladni("export", "lean.h5", "--format", "csv", "-o", "modes.csv")
            self.chladni("calibrate", "lean.h5", "--to", table, "-o", "tuned.h5")
            with h5py.File(self.folder / "tuned.h5") as file:
                assert_array_equal(file["modes/shape"][:2], shapes[1::-1])
                self.assertEqual(file["modes/shape"].attrs["mine"], 7)
            self.solve(output="lean.h5")
            assert_allclose(*([mode["loss_factor"] for mode in self.info(name)["modes"]] for name in ("lean.h5", "plate.h5")), 1e-6)

    def test_a_bad_database_is_refused_by_name(self) -> None:
        (self.folder / "cut.h5").write_bytes(FORMAT_1.read_bytes()[:20000])
        h5py.File(self.folder / "foreign.h5", "w").close()
        for name in ("newer.h5", "nan.h5", "short.h5"):
            shutil.copy(FORMAT_1, self.folder / name)
        with h5py.File(self.folder / "newer.h5", "r+") as file:
            file.attrs["format_version"] = 99
        with h5py.File(self.folder / "nan.h5", "r+") as file:
            file["playback/elastic/port_shape"][0, 0] = np.nan
        with h5py.File(self.folder / "short.h5", "r+") as file:
            del file["playback/elastic/loss_factor"]
            file["playback/elastic/loss_factor"] = [0.1]
        causes: dict[str, str] = {"cut.h5": "truncated", "foreign.h5": "not a modal database", "newer.h5": "newer",
                                  "nan.h5": "not finite", "short.h5": "wrong shape", "missing.h5": "No such file",
                                  self.write("text.h5", PLATE): "not a modal database"}
        for name, cause in causes.items():
            self.assertRegex(self.chladni("info", name, code=2).stderr, f"^{name}: .*{cause}")
