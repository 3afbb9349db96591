"""The sound of examples/church-bell.toml, under several instruments."""
import shutil
from typing import Any

import h5py
import numpy as np
from scipy import signal
from scipy.io import wavfile

from harness import SOLVED, SOURCE, CommandTest, envelope, finite, midi_file, peak_hz

BELL: str = str(SOLVED / "church-bell.h5")


def centroid_hz(samples: np.ndarray) -> float:
    power: np.ndarray = abs(np.fft.rfft(samples)) ** 2
    return float(finite(power @ np.fft.rfftfreq(len(samples), 1 / 48000) / power.sum()))


class Bells(CommandTest):
    def ring(self, instrument: str, *words: Any, database: str = BELL) -> np.ndarray:
        file: str = self.write("i.toml", f'kind = "bell"\npoint = "bow"\n{instrument}')
        return self.render(database, "--instrument", file, "--pascals", *(words or ("--note", 60)))[:, 0].astype(float)

    def partial(self, name: str) -> list[dict[str, Any]]:
        return [mode for mode in self.info(BELL)["modes"] if mode["label"] == name]

    def test_the_warble_is_the_doublets_split_and_depends_on_where_it_is_struck(self) -> None:
        low, high = self.partial("tierce")

        def ripple(angle: float) -> np.ndarray:
            level: np.ndarray = np.log(envelope(self.ring(f"angle = {angle}"), low["frequency_hz"], 12))[19200:-19200]
            return signal.detrend(level)

        # The ornament lies at 17 degrees. A blow there moves one twin, and a blow 15 degrees on moves both.
        self.assert_close("beat rate", peak_hz(ripple(32), 2, spread=0.7), high["frequency_hz"] - low["frequency_hz"], 0.01)
        self.assertGreater(ripple(32).std(), 30 * ripple(17).std())

    def test_a_partial_decays_by_its_material_and_its_radiation(self) -> None:
        hum: dict[str, Any] = self.partial("hum")[0]
        level_db: np.ndarray = 20 * np.log10(envelope(self.ring("angle = 17"), hum["frequency_hz"], 12))[24000:-24000]
        self.assert_close("T60", -60 / np.polyfit(np.arange(len(level_db)) / 48000, level_db, 1)[0], hum["t60_s"], 0.02)
        self.assertGreater(self.partial("nominal")[0]["loss_factor"], 2 * 0.0003)

    def test_leather_and_wood_are_duller_than_metal(self) -> None:
        iron, bronze, wood, leather = (centroid_hz(self.ring(f'clapper = "{name}"', "--note", 60, "--seconds", 0.5))
                                       for name in ("iron", "bronze", "wood", "leather"))
        self.assertGreater(min(iron, bronze), 1.5 * max(wood, leather))

    def test_a_second_blow_meets_a_moving_bell(self) -> None:
        def play(*notes: tuple[float, int, int]) -> np.ndarray:
            (self.folder / "blows.mid").write_bytes(midi_file(list(notes)))
            return self.ring("", "--midi", "blows.mid", "--seconds", 0.5)

        first, second = (0, 60, 127), (0.05, 60, 30)
        alone: np.ndarray = play(second)
        self.assertGreater((play(first, second) - play(first) - alone).std(), 0.3 * alone.std())

    def test_a_measured_force_sounds_as_the_response_says(self) -> None:
        # A triangle of 0.2 ms, which holds 1 N s.
        self.write("blow.csv", "time (ms),force (kN)\n0,0\n0.1,10\n0.2,0\n")
        wavfile.write(self.folder / "blow.wav", 100000, np.float32(1 - abs(np.arange(21) - 10) / 10))
        impulse: np.ndarray = self.render(BELL, "--strike", "bow", "--velocity", 127, "--pascals", "--seconds", 1)[:, 0] / 0.01
        for force in ('"blow.csv"', '{ file = "blow.wav", scale = "10 kN" }'):
            driven: np.ndarray = self.ring(f"force = {force}", "--note", 60, "--velocity", 127, "--seconds", 1)
            for name in ("hum", "tierce", "nominal"):
                hertz: float = self.partial(name)[0]["frequency_hz"]
                heard, expected = (envelope(sound, hertz, 12)[12000:36000].mean() for sound in (driven, impulse))
                self.assert_close(name, heard, expected * np.sinc(hertz * 1e-4) ** 2, 0.06)

    def test_a_swinging_bell_strikes_twice_a_period_and_stops(self) -> None:
        (self.folder / "hold.mid").write_bytes(midi_file([(0, 60, 127), (1, 62, 127), (2, 60, 0), (16, 62, 0)]))
        sound: np.ndarray = self.ring("swing = 50\nperiod = 2", "--midi", "hold.mid", "--seconds", 26)
        clang: np.ndarray = signal.sosfilt(signal.butter(4, 4500, "high", fs=48000, output="sos"), sound)
        level: np.ndarray = clang.reshape(-1, 240).std(axis=1)
        blows_s: np.ndarray = signal.find_peaks(level[2:] - level[:-2], level.max() / 8, distance=60)[0] / 200
        steady: np.ndarray = blows_s[(blows_s > 7) & (blows_s < 16)]
        # A pendulum's period grows with its amplitude.
        self.assert_close("half period", np.diff(steady), 1 + np.radians(50) ** 2 / 16, 0.03)
        self.assertTrue(15 < blows_s.max() < 20)

    def test_a_swing_is_heard_through_the_turning_directivity_without_clicks(self) -> None:
        shutil.copy(BELL, self.folder / "dipole.h5")
        with h5py.File(self.folder / "dipole.h5", "r+") as file:
            file["playback/listeners/position"][0] = [1000, 0, 0.7]
            pattern: np.ndarray = np.zeros_like(file["playback/bodies/0/far_field"])
            pattern[0, :, 0] = np.cos(np.linspace(0, np.pi, pattern.shape[1]))
            file["playback/bodies/0/far_field"][:] = pattern
        hum_hz: float = self.partial("hum")[0]["frequency_hz"]
        sound: np.ndarray = self.ring("swing = 50\nperiod = 2", "--note", 60, "--velocity", 127, "--seconds", 14, database="dipole.h5")
        # The listener lies in the dipole's null whenever the bell hangs straight, which is twice a period.
        level: np.ndarray = envelope(sound, hum_hz, 30)[9 * 48000:-9600]
        nulls_s: np.ndarray = signal.find_peaks(-np.log(level), prominence=3, wlen=19200, distance=4800)[0] / 48000
        self.assertGreater(len(nulls_s), 3)
        self.assert_close("nulls", np.diff(nulls_s), 1 + np.radians(50) ** 2 / 16, 0.02)
        middle: int = round((9 + nulls_s[1]) * 48000)
        spectrum: np.ndarray = abs(np.fft.rfft(sound[middle - 4800:middle + 4800] * signal.get_window("blackmanharris", 9600)))
        self.assertLess(spectrum[round(2 * hum_hz / 5):].max(), 1e-3 * spectrum.max())

    def test_a_carillon_is_in_tune_on_every_key(self) -> None:
        (self.folder / "scale.mid").write_bytes(midi_file([(0.5 * i, 60 + i, 80) for i in range(48)]))
        sound: np.ndarray = self.render(BELL, "--instrument", SOURCE / "examples/carillon.toml", "--midi", "scale.mid")[:, 0]
        for i in range(48):
            nominal_hz: float = 880 * 2 ** ((i - 9) / 12)
            found_hz: float = peak_hz(sound[24000 * i + 4800:24000 * i + 9600].astype(float), nominal_hz, spread=0.015)
            # The twins lie 2.5 cents either side.
            self.assert_within("nominal", 1200 * np.log2(found_hz / nominal_hz), 5, " cents")

    def test_a_peal_rings_all_its_bells_from_one_key(self) -> None:
        sound: np.ndarray = self.render(BELL, "--instrument", SOURCE / "examples/peal.toml", "--note", "C3", "--seconds", 6)[:, 0]
        for key in (62, 65, 67, 69):
            nominal_hz: float = 880 * 2 ** ((key - 69) / 12)
            # The mouth moves at up to 3 m/s, which shifts the pitch by 0.9%.
            self.assert_close("nominal", peak_hz(sound.astype(float), nominal_hz, spread=0.03), nominal_hz, 9e-3)
        self.assertIn("no stroke", self.chladni("render", BELL, "--instrument", SOURCE / "examples/peal.toml", "--note", "B4", "-o", "x.wav", code=2).stderr)
