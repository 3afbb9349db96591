#!/usr/bin/env python3
"""Writes prelude.mid: bars 1 to 19 of J. S. Bach's Prelude in C, BWV 846, with a closing chord.

xylophone.mid is its first eight bars, an octave up and twice as fast.
"""
import struct
from pathlib import Path

SIXTEENTH: int = 120
# Each bar breaks one chord twice. The number is its key velocity.
BARS: list[tuple[str, int]] = [
    ("C4 E4 G4 C5 E5", 54), ("C4 D4 A4 D5 F5", 58), ("B3 D4 G4 D5 F5", 62), ("C4 E4 G4 C5 E5", 54),
    ("C4 E4 A4 E5 A5", 72), ("C4 D4 F#4 A4 D5", 56), ("B3 D4 G4 D5 G5", 70), ("B3 C4 E4 G4 C5", 54),
    ("A3 C4 E4 G4 C5", 56), ("D3 A3 D4 F#4 C5", 64), ("G3 B3 D4 G4 B4", 56), ("G3 A#3 E4 G4 C#5", 78),
    ("F3 A3 D4 A4 D5", 66), ("F3 G#3 D4 F4 B4", 76), ("E3 G3 C4 G4 C5", 62), ("E3 F3 A3 C4 F4", 56),
    ("D3 F3 A3 C4 F4", 58), ("G2 D3 G3 B3 F4", 66), ("C3 E3 G3 C4 E4", 54),
]
Message = tuple[int, bytes]


def key_of(name: str) -> int:
    return "C D EF G A B".index(name[0]) + name.count("#") + 12 * (int(name[-1]) + 1)


def note(start: int, length: int, name: str, velocity: int) -> list[Message]:
    return [(start, bytes([0x90, key_of(name), velocity])), (start + length, bytes([0x80, key_of(name), 64]))]


def tempo(tick: int, beats_per_minute: int) -> Message:
    return tick, b"\xff\x51\x03" + (60_000_000 // beats_per_minute).to_bytes(3, "big")


def pedal(start: int, end: int) -> list[Message]:
    return [(start + SIXTEENTH // 2, bytes([0xB0, 64, 127])), (end, bytes([0xB0, 64, 0]))]


def perform() -> list[Message]:
    messages: list[Message] = [tempo(0, 76), tempo(18 * 16 * SIXTEENTH, 68)]
    for bar, (chord, velocity) in enumerate(BARS):
        names: list[str] = chord.split()
        start: int = 16 * SIXTEENTH * bar
        messages += pedal(start, start + 16 * SIXTEENTH)
        for step in range(16):
            place: int = step % 8
            voice: int = [0, 1, 2, 3, 4, 2, 3, 4][place]
            held: int = 8 - place if place < 2 else 1
            accent: int = [6, -2, -4, -1, 4, -6, -3, 0][place] - 4 * (step // 8)
            messages += note(start + step * SIXTEENTH, held * SIXTEENTH - 10, names[voice], velocity + accent)
    end: int = 16 * SIXTEENTH * len(BARS)
    for place, name in enumerate("C2 C3 G3 E4 G4 C5".split()):
        messages += note(end + 25 * place, 16 * SIXTEENTH, name, 58)
    return sorted(messages + pedal(end, end + 18 * SIXTEENTH), key=lambda message: message[0])


def variable_length(number: int) -> bytes:
    groups: list[int] = [number & 0x7F]
    while number := number >> 7:
        groups.append(number & 0x7F | 0x80)
    return bytes(reversed(groups))


def for_xylophone() -> list[Message]:
    return [tempo(0, 152)] + [(tick, bytes([message[0], message[1] + 12, message[2] + 30])) for tick, message in perform()
                              if message[0] in (0x80, 0x90) and tick < 8 * 16 * SIXTEENTH]


def write(name: str, messages: list[Message]) -> None:
    track: bytes = b""
    now: int = 0
    for tick, message in messages:
        track += variable_length(tick - now) + message
        now = tick
    track += b"\x00\xff\x2f\x00"
    header: bytes = b"MThd" + struct.pack(">IHHH", 6, 0, 1, 4 * SIXTEENTH)
    Path(__file__).with_name(name).write_bytes(header + b"MTrk" + struct.pack(">I", len(track)) + track)


if __name__ == "__main__":
    write("prelude.mid", perform())
    write("xylophone.mid", for_xylophone())
