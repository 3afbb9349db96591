"""Bad input exits with 2, and no failure costs the user a file."""
import resource
import signal
import subprocess

from harness import FORMAT_1, GRAND, PLATE, PROGRAM, SOURCE, CommandTest


class Failures(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("old", "precious")

    def assert_nothing_lost(self) -> None:
        self.assertEqual((self.folder / "old").read_text(), "precious")
        self.assertEqual(list(self.folder.glob(".*")), [])

    def test_a_mistake_in_a_model_names_file_and_line(self) -> None:
        cases: list[tuple[str, str, int, str]] = [
            ("thickness", "thikness", 4, 'did you mean "thickness"'), ('= "metal"', '= "metl"', 5, 'did you mean "metal"'),
            ("[0.4, 0], [0.4, 0.3]", "[0.4, 0.3], [0.4, 0]", 3, "in order around the edge"), ("0.4", "400", 3, '"500 mm"'),
            ('"1 mm"', "1", 4, '"1 mm"'), ('"1 mm"', "1mm", 4, 'need quotes: "1mm"'), ('"1 mm"', "0,001", 4, "decimal point"),
            ('"200 GPa"', "200", 14, '"200 GPa"'), ('"200 GPa"', '"200,000 MPa"', 14, "could be thousands"),
            ("nu = 0.3", "nu = 0.7", 15, "between -1 and 0.5"), ("8000", "nan", 13, "finite"), ("[0.1, 0.11]", "[100, 110]", 11, "millimetres"),
            ("[[point]]", '[[listener]]\nname = "ear"\nat = [0.1, 0.1, 0]\n[[point]]', 11, "raise it into the air"),
            ("count = 8", "up_to = 3", 8, "no modes"), ("count = 8", "count = 8\nCount = 9", 9, "twice")]
        for right, wrong, line, fix in cases:
            result = self.chladni("solve", self.write("bad.toml", PLATE.replace(right, wrong)), "-o", "old", code=2)
            self.assertRegex(result.stderr, f"bad.toml:{line}: .*{fix}")
            self.assertEqual(result.stdout, "")
        self.assert_nothing_lost()

    def test_bad_arguments_are_explained(self) -> None:
        model: str = self.write("plate.toml", PLATE)
        render: list[object] = ["render", FORMAT_1, "-o", "old"]
        cases: list[tuple[list[object], str]] = [
            ([], "Usage"), (["solve", model], "required"), (["solve", "none.toml", "-o", "old"], "none.toml"),
            (["solve", model, "-o", "no/folder.h5"], "folder does not exist"), (["solve", model, "-o", model], "is an input"),
            (["response", FORMAT_1, "--from", "driv", "--to", "left"], 'did you mean "drive"'),
            (["response", FORMAT_1, "--from", "drive", "--to", "left", "--frequencies", "1,x"], '"x"'),
            (render, "Exactly 1"), (render + ["--note", "H9"], "no note"), (render + ["--note", "C0"], "no strings"),
            (render + ["--note", "A3", "--velocity", 0], "velocity"), (render + ["--note", "A3", "--seconds", "nan"], "seconds"),
            (render + ["--note", "C8", "--rate", 8000], "at 8000 Hz"), (render + ["--midi", model], "not a Standard MIDI File")]
        for words, cause in cases:
            self.assertIn(cause, self.chladni(*words, code=2).stderr)
        self.assert_nothing_lost()

    def test_a_write_that_fails_leaves_the_old_file(self) -> None:
        for words in (["solve", self.write("plate.toml", PLATE)], ["render", FORMAT_1, "--note", "A3", "--seconds", 0.5]):
            result = self.chladni(*words, "-o", "old", code=1,
                                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30000, 30000)))
            self.assertIn("old: writing failed", result.stderr)
            self.assert_nothing_lost()

    def test_an_interruption_leaves_the_old_file(self) -> None:
        for words in (["solve", SOURCE / "examples/grand.toml"], ["render", GRAND, "--note", "A3", "--seconds", "600"]):
            with subprocess.Popen([PROGRAM, *words, "-o", "old"], cwd=self.folder, stderr=subprocess.PIPE,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                process.stderr.readline()
                process.send_signal(signal.SIGINT)
                self.assertEqual(process.wait(30), -signal.SIGINT)
            self.assert_nothing_lost()

    def test_a_kill_leaves_the_old_file(self) -> None:
        with subprocess.Popen([PROGRAM, "render", GRAND, "--note", "A3", "--seconds", "600", "-o", "old"], cwd=self.folder, stderr=subprocess.PIPE) as process:
            process.stderr.readline()
            process.kill()
        self.assertEqual((self.folder / "old").read_text(), "precious")

    def test_a_job_beyond_the_memory_is_refused_before_meshing(self) -> None:
        result = self.chladni("solve", SOURCE / "tests/reference/concert-grand.toml", "-o", "old", code=2,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000, 1_500_000_000)))
        self.assertIn("fewer modes", result.stderr)
        self.assertNotIn("meshing", result.stderr)
