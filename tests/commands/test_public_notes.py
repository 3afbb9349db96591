"""Other people's recordings of single notes. CHLADNI_PUBLIC_DATA names the folder that docs/testing.md describes."""
import json
import os
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from harness import CommandTest

DATA: Path = Path(os.environ.get("CHLADNI_PUBLIC_DATA", "absent")).resolve()


def key_of(file: Path) -> int:
    return int(file.name[:3])


@unittest.skipUnless(DATA.is_dir(), "CHLADNI_PUBLIC_DATA names no folder")
class PublicNotes(CommandTest):
    def analyze(self, count: int, *patterns: str) -> dict[Path, dict[str, Any]]:
        """Each under a name that tells nothing."""
        files: list[Path] = sorted(file for pattern in patterns for file in DATA.glob(pattern))
        self.assertEqual(len(files), count)

        def analyze_one(index: int) -> dict[str, Any]:
            (self.folder / f"take{index}{files[index].suffix}").symlink_to(files[index])
            return json.loads(self.chladni("analyze", f"take{index}{files[index].suffix}", "--json").stdout)

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return dict(zip(files, pool.map(analyze_one, range(count))))

    def test_real_strings_are_on_their_keys(self) -> None:
        notes = self.analyze(96, "notes/piano-*/*.flac", "notes/guitar/*.flac", "notes/bass/*.flac")
        wrong: list[Path] = [file for file, found in notes.items()
                             if (found["source"], found["root_key"]) != ("string", key_of(file))]
        with self.subTest(wrong):
            self.assert_within("notes missed", 100 * len(wrong) / len(notes), 5, "%")

    def test_real_timpani_are_within_a_semitone(self) -> None:
        notes = self.analyze(7, "notes/timpani/*.flac")
        self.assertEqual({found["source"] for found in notes.values()}, {"drum"})
        self.assert_within("keys", [found["root_key"] - key_of(file) for file, found in notes.items()], 1, " semitone")

    def test_real_drums_and_bells_are_told_apart(self) -> None:
        drums = self.analyze(6, "notes/snare/*.flac", "notes/tom/*.flac")
        self.assertEqual({found["source"] for found in drums.values()}, {"drum"})
        self.assert_close("the tom", [found["pitch_hz"] for file, found in drums.items() if file.parent.name == "tom"],
                          120, 0.06)
        self.assertEqual({found["source"] for found in self.analyze(2, "bell/westerkerk_*.wav").values()}, {"bell"})
