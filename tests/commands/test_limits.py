"""What is too large is refused at once and in little memory, and what is long is streamed."""
import resource

import h5py

from harness import FORMAT_1, PLATE, SOURCE, CommandTest, midi_file


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000, 1_500_000_000))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


class Limits(CommandTest):
    def refuses(self, cause: str, *words: object) -> None:
        self.assertRegex(self.chladni(*words, "-o", "out", code=2, preexec_fn=cap).stderr, cause)

    def test_models(self) -> None:
        outline: str = "[[0, 0], [0.4, 0], [0.4, 0.3], [0, 0.3]]"
        self.write("many.csv", "".join(f"{i * 1e-5},{(i * 1e-5) ** 2}\n" for i in range(60000)))
        self.write("deep.svg", '<svg width="400mm">' + "<g>" * 100000 + "</g>" * 100000 + "</svg>")
        self.write("echo.svg", '<svg width="400mm"><path id="a0" d="M0 0h9v9z"/>' + "".join(
            f'<g id="a{i + 1}">' + f'<use href="#a{i}"/>' * 10 + "</g>" for i in range(12)) + "</svg>")
        cases: list[tuple[str, str]] = [
            ("1 to 20000", PLATE.replace("count = 8", "count = 1000000")), ("fewer modes", PLATE.replace("count = 8", 'up_to = "900 kHz"')),
            ("50000 points", PLATE.replace(outline, '"many.csv"')), ("64 MB", PLATE + "#" * (65 << 20)),
            ("nested", "a = " + "[" * 100000), ("nested", "a" + ".a" * 100000 + " = 1"), ("nested", "[a" + ".a" * 100000 + "]"),
            ("nested", PLATE.replace(outline, '"deep.svg"')), ("too many", PLATE.replace(outline, '"echo.svg"')),
            ("1000 points", PLATE + "".join(f'[[point]]\nname = "p{i}"\nat = [0.1, 0.1]\n' for i in range(1001)))]
        for cause, text in cases:
            with self.subTest(cause):
                self.refuses(cause, "solve", self.write("m.toml", text), "--threads", 1)

    def test_durations(self) -> None:
        self.refuses("WAV file can hold", "render", FORMAT_1, "--note", 60, "--seconds", 1e6)
        (self.folder / "ages.mid").write_bytes(b"MThd\0\0\0\6\0\0\0\1\0\1MTrk\0\0\0\x0b\0\x90\x3c\x40\xff\xff\xff\x7f\xff\x2f\0")
        self.refuses("ages.mid: .*WAV file can hold", "render", FORMAT_1, "--midi", "ages.mid")

    def test_a_database_that_claims_terabytes(self) -> None:
        (self.folder / "vast.h5").write_bytes(FORMAT_1.read_bytes())
        with h5py.File(self.folder / "vast.h5", "r+") as file:
            del file["playback/elastic/frequency"]
            file.create_dataset("playback/elastic/frequency", (10**12,), "f8", chunks=True)
        self.refuses("claims more values", "render", "vast.h5", "--note", 60)

    def test_an_hour_of_midi_plays_in_a_quarter_of_the_memory_that_its_samples_would_fill(self) -> None:
        (self.folder / "m.mid").write_bytes(midi_file([(i / 2, 60 + i % 12, 80) for i in range(7200)]))
        samples: int = 8000 * 3600
        self.chladni("render", SOURCE / "tests/formats/version-3-recording.h5", "--midi", "m.mid", "--rate", 8000, "-o", "m.wav",
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (samples, samples)))
        self.assertGreater((self.folder / "m.wav").stat().st_size, 3 * samples)
