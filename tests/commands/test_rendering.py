"""render."""
import numpy as np
from scipy.io import wavfile

from harness import GRAND, SOURCE, CommandTest, assert_allclose, peak_hz


class Rendering(CommandTest):
    def test_a_note_is_stereo_at_48_khz_with_its_peak_at_minus_1_dbfs(self) -> None:
        self.chladni("render", GRAND, "--note", "A4", "--seconds", 1.5, "-o", "note.wav")
        rate, samples = wavfile.read(self.folder / "note.wav")
        self.assertEqual((rate, samples.shape), (48000, (72000, 2)))
        self.assertAlmostEqual(20 * np.log10(abs(samples).max() / 2**31), -1, 3)
        assert_allclose(peak_hz(samples[:, 0], 440), 440, 1.2e-3)

    def test_the_pressure_does_not_depend_on_the_rate(self) -> None:
        levels: list[float] = [self.render(GRAND, "--note", 60, "--seconds", 0.3, "--pascals", "--rate", rate).std()
                               for rate in (44100, 48000, 192000)]
        assert_allclose(levels, levels[1], 0.02)

    def test_a_strike_is_the_response_in_level_and_phase(self) -> None:
        samples: np.ndarray = self.render(GRAND, "--strike", "middle", "--velocity", 127, "--seconds", 2, "--pascals")
        frequencies: np.ndarray = np.unique(np.geomspace(40, 16000, 300).round())
        for channel, listener in enumerate(("left", "right")):
            heard: np.ndarray = np.fft.rfft(samples[:, channel])[2 * frequencies.astype(int)] / 48000 / 0.01
            self.assert_close("pressure", heard, self.response(GRAND, "middle", listener, list(frequencies)), 1 - 10**-0.025)

    def test_another_instrument_can_be_put_on_the_same_board(self) -> None:
        instrument: str = self.write("baroque.toml", '[instrument]\nkind = "piano"\nscale = "upright"\npitch = 415\n')
        samples: np.ndarray = self.render(GRAND, "--note", "A4", "--seconds", 1, "--instrument", instrument)
        assert_allclose(peak_hz(samples[:, 0], 420), 415, 1.2e-3)

    def test_the_pedal_lets_the_strings_answer_a_knock(self) -> None:
        late: list[float] = [self.render(GRAND, "--strike", "middle", "--seconds", 1.2, "--pascals", *pedal)[48000:].std()
                             for pedal in ([], ["--pedal"])]
        self.assertGreater(late[1], 100 * late[0])

    def test_the_prelude_plays_its_notes_in_time(self) -> None:
        samples: np.ndarray = self.render(GRAND, "--midi", SOURCE / "examples/prelude.mid", "--seconds", 1.2, "--pascals")[:, 0]
        step: int = round(48000 * 60 / 76 / 4)
        for index, key in enumerate((60, 64, 67, 72, 76)):
            pitch_hz: float = 440 * 2 ** ((key - 69) / 12)
            assert_allclose(peak_hz(samples[index * step:(index + 1) * step], pitch_hz), pitch_hz, 6e-3)
        self.assertTrue(60 < 20 * np.log10(samples.std() / 2e-5) < 100)
