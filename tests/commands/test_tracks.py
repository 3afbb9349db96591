"""MIDI files of several tracks, and MPE, through render."""
import itertools
import struct

import numpy as np

from harness import GRAND, SOLVED, SOURCE, CommandTest, assert_array_equal, peak_hz

CASES = SOURCE / "tests/cases"
BASS = SOLVED / "bass.h5"


def track(messages):
    """Each message is its tick, which is a millisecond at first, and then its bytes."""
    data = b""
    before = 0
    for tick, *message in messages:
        data += bytes([0x80 | (tick - before) >> 7, (tick - before) & 127, *message])
        before = tick
    return b"MTrk" + struct.pack(">I", len(data) + 4) + data + b"\0\xff\x2f\0"


def zone(tick, master, members):
    return [(tick, 0xAF + master, number, value) for number, value in ((101, 0), (100, 6), (6, members))]


class Tracks(CommandTest):
    def play(self, database, tracks, seconds=0.6):
        (self.folder / "song.mid").write_bytes(
            struct.pack(">4sIHHH", b"MThd", 6, 1, len(tracks), 500) + b"".join(map(track, tracks)))
        return self.render(database, "--midi", "song.mid", "--seconds", seconds, "--rate", 16000, "--pascals")

    def test_a_key_is_handed_from_track_to_track(self):
        sounds = [self.render(GRAND, "--midi", CASES / name, "--seconds", 2, "--rate", 16000)[:, 0]
                  for name in ("handover.mid", "handover-swapped.mid")]
        assert_array_equal(*sounds)
        # The second blow is as hard as the first, and rings as long.
        self.assertGreater(np.std(sounds[0][24000:]), 0.5 * np.std(sounds[0][8000:16000]))

    def test_every_order_of_colliding_tracks_sounds_the_same(self):
        tracks = [
            [(0, 0x90, 45, 90), (0, 0xB0, 64, 127), (0, 0xE0, 0, 80), (200, 0x80, 45, 64), (200, 0xB0, 64, 0),
             (200, 0xE0, 0, 64), (200, 0xFF, 0x51, 3, 6, 0, 0), (300, 0xB0, 123, 0)],
            [(0, 0xB0, 101, 0), (0, 0xB0, 100, 0), (0, 0xB0, 6, 4), (0, 0x90, 45, 40), (0, 0x80, 45, 0),
             (200, 0x90, 45, 70), (200, 0xB0, 64, 127), (200, 0xE0, 0, 96), (400, 0x80, 45, 64)],
            [(0, 0x91, 47, 80), (0, 0xB0, 70, 40), (0, 0xB0, 67, 100), (200, 0xFF, 0x51, 3, 9, 0, 0),
             (200, 0xB0, 66, 127), (300, 0x90, 38, 100), (300, 0x81, 47, 20)]]
        for database in (BASS, SOURCE / "tests/formats/version-1.h5", SOLVED / "snare.h5"):
            first, *others = [self.play(database, order) for order in itertools.permutations(tracks)]
            self.assertGreater(np.std(first), 0)
            for other in others:
                assert_array_equal(other, first)

    def test_a_member_of_a_zone_bends_by_48_semitones(self):
        for name in ("mpe-member-bend.mid", "plain-bend.mid"):
            sound = self.render(BASS, "--midi", CASES / name, "--seconds", 1.5)[:, 0]
            self.assert_close(name, peak_hz(sound[24000:], 235, spread=0.1), 220 * 2 ** (2 / 12), 0.003)

    def test_a_slur_in_a_zone_returns_to_the_key_that_is_held(self):
        sound = self.play(BASS, [[*zone(0, 1, 15), (0, 0xB0, 68, 127), (0, 0x91, 45, 100), (200, 0x92, 47, 100),
                                  (400, 0x82, 47, 0), (1200, 0x81, 45, 0)]], 1.2)[:, 0]
        self.assertGreater(np.std(sound[9600:]), 0.1 * np.std(sound[:3200]))
        self.assertAlmostEqual(np.argmax(abs(np.fft.rfft(sound[9600:], 16000))[:160]), 110, delta=2)

    def test_channel_10_is_played_inside_a_zone_that_another_track_sets_up(self):
        def notes(status):
            return [(0, status, 45, 90), (0, 0x92, 33, 60), (300, status, 45, 0)]
        expected = self.play(BASS, [notes(0x98), zone(0, 1, 15)])
        assert_array_equal(self.play(BASS, [notes(0x99), zone(0, 1, 15)]), expected)
        assert_array_equal(self.play(BASS, [notes(0x99), zone(0, 1, 8)]), self.play(BASS, [[(0, 0x92, 33, 60)]]))
