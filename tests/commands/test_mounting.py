"""Any instrument on any body: the mallet on plates, shells, drums and measured bodies, and strings on round ones."""
import h5py
import numpy as np

from harness import FORMAT_1, PLATE, SOLVED, SOURCE, CommandTest, assert_array_equal, envelope, peak_hz, plate_hz

STRIKERS = ("iron", "bronze", "wood", "leather", "stick", "mallet", "hand")
MALLET = '[instrument]\nkind = "mallet"\n'
RING = """[body]
kind = "revolved"
profile = [[0.099, 0], [0.101, 0], [0.101, 0.01], [0.099, 0.01]]
material = "metal"
[modes]
count = 12
[air]
radiation = "rayleigh"
[materials.metal]
density = 8000
E = 200e9
nu = 0
loss = 0.002
[[point]]
name = "drive"
at = [0.101, 0.005]
"""
# Hoppe's thin ring, with two waves in its plane.
RING_HZ = 6 / np.sqrt(5) * np.sqrt(200e9 * 0.002**2 / 12 / 8000) / (2 * np.pi * 0.1**2)
MEASURED = '[body]\nkind = "measured"\n[[point]]\nname = "drive"\n[[response]]\nfile = "mobility.csv"\n'
MEASURED += 'quantity = "velocity"\n'
MEASURED_HZ = np.array([150, 390, 710])


def key_hz(key):
    return 440 * 2 ** ((key - 69) / 12)


class Mounting(CommandTest):
    def bodies(self):
        """The model of each kind, and its lowest frequency."""
        hz = np.arange(40, 1200, 0.5)
        own = MEASURED_HZ[:, None]
        mobility = (1j * hz / (2 * np.pi) / (own**2 - hz**2 + 0.01j * own * hz)).sum(0)
        np.savetxt(self.folder / "mobility.csv", np.c_[hz, mobility.real, mobility.imag], delimiter=",",
                   header="frequency_hz,real,imag", comments="")
        return {"plate": (PLATE, plate_hz(1, 1)), "shell": (RING, RING_HZ), "measured": (MEASURED, MEASURED_HZ[0])}

    def play(self, key, *words, database="plate.h5"):
        sound = self.render(database, "--note", key, "--seconds", 1, "--pascals", *words)
        return sound.reshape(48000, -1)[:, 0].astype(float)

    def test_a_mallet_strikes_every_body_with_every_striker(self):
        for name, (model, lowest_hz) in self.bodies().items():
            self.solve(model + MALLET + 'point = "drive"\n')
            self.assertEqual(self.info()["instrument"], "mallet")
            assert_array_equal(self.play(0), self.play(127))
            for striker in STRIKERS:
                file = self.write("other.toml", f'{MALLET}striker = "{striker}"\n')
                sound = self.play(60, "--instrument", file)
                self.assert_close(name, peak_hz(sound[2400:], lowest_hz), lowest_hz, 0.005)

    def test_a_light_ball_gives_between_one_and_two_times_its_momentum(self):
        ball = 'striker = { kind = "iron", mass = "0.2 g", speed = 2 }\n'
        for name, (model, lowest_hz) in self.bodies().items():
            self.solve(model + MALLET + ball)
            tap = self.render("plate.h5", "--strike", "drive", "--velocity", 127, "--seconds", 1, "--pascals")
            levels = [envelope(sound, lowest_hz, 8)[9600:19200].mean()
                      for sound in (self.play(60, "--velocity", 127), tap.reshape(48000, -1)[:, 0].astype(float))]
            self.assertTrue(1 < 0.01 * levels[0] / levels[1] / (2e-4 * 2) < 2, (name, levels))

    def test_keys_scale_the_body_along_the_keyboard(self):
        for name, (model, _) in self.bodies().items():
            self.solve(model + MALLET + 'keys = ["C3", "C6"]\nstriker = "wood"\n')
            found = [peak_hz(self.play(key)[480:], key_hz(key)) for key in (48, 69, 84)]
            self.assert_within(name, 1200 * np.log2(found / key_hz(np.array([48, 69, 84]))), 2, " cents")
            self.assertIn("no stroke", self.chladni("render", "plate.h5", "--note", 47, "-o", "x.wav", code=2).stderr)
        # The overtones follow, and the tuning can be set.
        self.solve(PLATE + MALLET + 'notes = ["A4"]\npitch = 415\nstriker = "wood"\n')
        expected = 415 * np.array([1, plate_hz(2, 1) / plate_hz(1, 1)])
        self.assert_close("overtones", [peak_hz(self.play(69)[480:], hz) for hz in expected], expected, 0.003)

    def test_the_keys_tune_the_lowest_mode_that_the_blow_sets_going(self):
        bar = (SOURCE / "examples/glockenspiel.toml").read_text().replace("[0.085, 0.016]", "[0.06, 0.016]")
        self.solve(bar)
        self.assert_close("pitch", peak_hz(self.play(81)[480:], 880), 880, 0.001)
        square = PLATE.replace('"supported"', '"free"').replace("[0.1, 0.11]", "[0.2, 0.15]")
        self.solve(square + MALLET + 'notes = ["A4"]\nstriker = "wood"\n')
        # The lowest mode of a free plate twists it, and leaves its middle still.
        self.assert_close("pitch", peak_hz(self.play(69)[480:], 440, spread=0.3), 440, 0.002)

    def test_a_mallet_goes_on_every_released_file(self):
        file = self.write("mallet.toml", 'kind = "mallet"\nnotes = ["A5"]\nstriker = "wood"\n')
        for sample in sorted((SOURCE / "tests/formats").glob("*.h5")):
            with self.subTest(sample.name):
                sound = self.play(81, "--instrument", file, database=sample)
                self.assertAlmostEqual(peak_hz(sound[240:], 880), 880, delta=4)

    def test_a_body_without_points_is_struck_somewhere_and_says_where(self):
        warned = self.solve(RING[:RING.index("[[point]]")] + MALLET).stderr
        self.assertRegex(warned, r"plate.toml:\d+: instrument: the body has no \[\[point\]\], so it is struck at")
        self.assertEqual(self.info()["points"], ["probe"])

    def test_strings_mount_on_a_round_body(self):
        disc = RING.replace("[[0.099, 0], [0.101, 0], [0.101, 0.01], [0.099, 0.01]]",
                            "[[0, 0], [0.2, 0], [0.2, 0.02], [0, 0.02]]").replace("[0.101, 0.005]", "[0.05, 0.02]")
        with h5py.File(SOURCE / "tests/formats/version-2.h5") as file:
            drum = file["model/text"].asstr()[()].split("[instrument]")[0].split("[[point]]")[0]
        drum += '[[point]]\nname = "drive"\nat = [0.03, 0]\n'
        for name, model in {"solid": disc, "drum": drum}.items():
            for table in ('kind = "guitar"\npoints = "drive"\nothers = "muted"',
                          'kind = "piano"\npoint = "drive"\nstretch = 0'):
                self.solve(f"{model}[instrument]\n{table}\n")
                mounted = self.play(45)
                self.assert_within(name, 1200 * np.log2(peak_hz(mounted[4800:], 110) / 110), 5, " cents")
                self.solve(model)
                assert_array_equal(self.play(45, "--instrument", self.write("strings.toml", table)), mounted)

    def test_a_modal_test_is_struck_at_a_node(self):
        self.solve(PLATE)
        self.chladni("export", "plate.h5", "--format", "uff", "-o", "test.uff")
        model = '[body]\nkind = "measured"\n[[point]]\nname = "a"\nnode = 1\n[[response]]\nfile = "test.uff"\n'
        self.assertIn("use render --instrument", self.solve(model + MALLET + 'point = "a"').stderr)
        with h5py.File(self.folder / "plate.h5") as file:
            node = self.info()["points"][abs(file["playback/elastic/port_shape"][0]).argmax()]
        sound = self.play(60, "--instrument", self.write("mallet.toml", f'{MALLET}point = "{node}"'))
        self.assertAlmostEqual(peak_hz(sound[2400:], plate_hz(1, 1)), plate_hz(1, 1), delta=0.2)

    def test_only_a_mallet_needs_format_4_and_that_opens_whole(self):
        self.solve(PLATE)
        self.assertEqual(self.info()["format_version"], 3)
        sample = SOURCE / "tests/formats/version-4.h5"
        info = self.info(sample)
        self.assertEqual((info["format_version"], info["instrument"], info["points"]), (4, "mallet", ["drive"]))
        self.assertAlmostEqual(peak_hz(self.play(69, database=sample)[480:], 440), 440, delta=1)
        with h5py.File(sample) as file:
            self.solve(file["model/text"].asstr()[()])
        self.assertEqual(self.info()["format_version"], 4)

    def test_mistakes_are_named(self):
        causes = {
            PLATE + MALLET + 'point = "drvie"': r'plate.toml:\d+: .*"drvie" is unknown.*drive',
            PLATE + MALLET + "pitch = 430": "needs keys or notes",
            PLATE + MALLET + "swing = 40": "swing",
            PLATE + MALLET + 'notes = ["G9"]': "too far from the body's own note",
            PLATE + '[instrument]\nkind = "bell"': 'does not suit a body of kind "plate"',
            PLATE + '[instrument]\nkind = "malet"': "mallet",
            RING + '[instrument]\nkind = "guitar"': "needs points",
        }
        for model, cause in causes.items():
            result = self.chladni("solve", self.write("plate.toml", model), "-o", "plate.h5", code=2)
            self.assertRegex(result.stderr, cause)
            self.assertFalse((self.folder / "plate.h5").exists())
        file = self.write("drum.toml", 'kind = "drum"')
        result = self.chladni("render", FORMAT_1, "--instrument", file, "--note", 60, "-o", "x.wav", code=2)
        self.assertIn("does not suit", result.stderr)

    def test_an_uncorrected_string_is_pulled_by_its_body(self):
        sounds = [self.play(43, *words, database=SOLVED / "guitar.h5") for words in ([], ["--uncorrected"])]
        misses = [abs(peak_hz(sound, key_hz(43), spread=0.03) - key_hz(43)) for sound in sounds]
        self.assertGreater(misses[1], 2 * misses[0])
