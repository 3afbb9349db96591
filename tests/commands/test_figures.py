"""The scripts that judge figures: scripts/figures, and those of bench/. Nothing here is timed."""
import runpy
import sys
from unittest import mock

import numpy as np

from harness import SOURCE, CommandTest
from signals import Partial, ring, save

sys.path.append(str(SOURCE / "bench"))
import against  # noqa: E402
import results  # noqa: E402

with_figures = runpy.run_path(str(SOURCE / "scripts/figures"))["with_figures"]

ROW = "| A disc | Lamb | 9% | 9% <!-- Discs / pitch --> |\n"


def log(*figures):
    return "".join(f"12: figure: Discs | pitch | {error} | {bound} | %\n" for error, bound in figures)


class Validation(CommandTest):
    def test_a_row_gets_its_worst_error_and_the_rest_stays(self):
        rest = "| A ring | Hoppe | | 1% |\n"
        self.assertEqual(with_figures(ROW + rest, log((0.1, 1), (0.456, 1), (0.2, 1))),
                         "| A disc | Lamb | 0.46% | 1% <!-- Discs / pitch --> |\n" + rest)
        self.assertIn("| 0.1% | 0.5% <", with_figures(ROW.replace("pitch", "pitch / 0.5"), log((0.1, 0.5), (0.9, 1))))

    def test_a_figure_that_is_missing_ambiguous_too_large_or_nan_is_an_error(self):
        for figures, cause in (((), "no test printed"), (((0.1, 1), (0.1, 2)), "several bounds"),
                               (((1.1, 1),), "not within"), (((0.1, 1), ("-nan", 1), (0.2, 1)), "not within")):
            with self.subTest(figures), self.assertRaisesRegex(SystemExit, cause):
                with_figures(ROW, log(*figures))


class Performance(CommandTest):
    def test_a_target_judges_the_figures_just_before_it(self):
        missed = {
            "bank: 5.28 G mode-samples/s, {} times Faust (target: 8 or more)": {"8.0": False, "7.8": True},
            "worst: 41% of a core, {} of Faust's time (target: 0.5 or less)": {"0.50": False, "0.51": True},
            "guitar, plain: {}% of a core (target: under 5%), 9 of Faust's time": {"4.9": False, "5.0": True},
            "load: {} s, 27 MB (targets: under 0.5 s and 100 MB)": {"0.17": False, "0.6": True},
            "load: 0.17 s, {} MB (targets: under 0.5 s and 100 MB)": {"27": False, "127": True},
            "memory: {} GB (target: about 4 GB)": {"3.9": False, "4.1": True}}
        for line, verdicts in missed.items():
            for figure, verdict in {**verdicts, "nan": True, "-nan": True, "inf": True}.items():
                self.assertEqual(results.parse(line.format(figure)).missed, verdict, line.format(figure))
        self.assertEqual(str(results.parse("a: 6% (target: under 5%), 2 s")),
                         "| a | 6%, 2 s | under 5% | **missed** |\n")
        self.assertEqual(str(results.parse("a: 6%")), "| a | 6% |  |  |\n")
        for line in ("no colon", "a: 1 (target: fast)", "a: 1 (target: 2)", "a: 1 (targets: under 2 and 3)"):
            self.assertRaises(SystemExit, results.parse, line)

    def test_the_page_never_mixes_two_machines(self):
        page = "On <!-- machine -->A\n\n<!-- one -->\n\n| first |\n\nText.\n\n<!-- two -->\n\n| second |\n"
        for machine in "AB":
            written = results.with_table(page, "one", [results.Row("new", "1 s")], machine)
            self.assertRegex(written, rf"(?s)machine -->{machine}\n.*\| new \| 1 s .*\n\nText")
            self.assertEqual(("first" in written, "second" in written), (False, machine == "A"))


class Against(CommandTest):
    def difference(self, old, new):
        return against.band_difference("", save(self.folder / "a.wav", old), save(self.folder / "b.wav", new))

    def test_a_band_above_the_floor_may_not_change(self):
        def sound(level_db):
            return ring([Partial(200, 1, 1), Partial(4000, 1, 10 ** (level_db / 20))], 1)

        self.assertFalse(self.difference(sound(-40), sound(-40.15)).missed)
        self.assertRegex(str(self.difference(sound(-40), sound(-40.3))), r"-0\.(29|30)\d dB at 3981 Hz, 40 dB.*missed")
        self.assertFalse(self.difference(sound(-80), sound(-70)).missed)
        self.assertTrue(self.difference(sound(-80), sound(-50)).missed)

    def test_silence_and_nan_are_no_agreement(self):
        tone = ring([Partial(200, 1, 1)], 1)
        spoilt = np.append(tone[:-1], np.nan)
        for old, new in ((0 * tone, 0 * tone), (tone, 0 * tone), (tone, spoilt), (spoilt, tone), (spoilt, spoilt)):
            self.assertTrue(self.difference(old, new).missed)

    def comparison(self):
        old, new = (against.Tree(SOURCE, self.folder) for _ in range(2))
        return against.Comparison(old, new, "^plate", None)

    def test_every_frequency_counts(self):
        comparison = self.comparison()
        for new_hz, missed in (([100, 200.01], False), ([100, 200.03], True), ([None, 200], True), ([100], True)):
            infos = [{"modes": [{"frequency_hz": hz} for hz in modes]} for modes in ([100, 200], new_hz)]
            with mock.patch.multiple(against.Tree, database=mock.Mock(), info=mock.Mock(side_effect=infos)):
                self.assertEqual([row.missed for row in comparison.frequencies()], [missed])

    def test_the_revisions_take_turns_and_the_best_time_of_each_counts(self):
        comparison = self.comparison()
        for old_s, new_s, missed in (([1], [1.04], False), ([1, 1], [2, 1], False), ([2, 1, 1], [3, 2, 2], True),
                                     ([1, 1, 1], [np.nan, 1, 1], True)):
            times = {comparison.old: old_s, comparison.new: new_s}
            rows = list(comparison.take_turns("plate", lambda tree: {"": times[tree].pop(0)}))
            self.assertEqual(([row.missed for row in rows], old_s, new_s), ([missed], [], []))

    def test_times_are_read_from_what_the_benches_print(self):
        output = ("load and prepare: 0.17 s, 27 MB (targets: under 0.5 s and 100 MB)\nFaust: 0.68 G mode-samples/s\n"
                  "uncoupled bank of 1150 modes: 5.00 G mode-samples/s, 7.8 times Faust (target: 8 or more)\n"
                  "worst case, 12952 string and 1150 body modes: 41% of a core, 0.41 of Faust's time for as many\n"
                  "kit of 5 voices and 1314 modes, ready in 0.08 s: 4.1% of a core (target: under 10%)\n")
        self.assertEqual(against.playing_times(output),
                         {"load and prepare": 0.17, "uncoupled bank": 0.2, "worst case": 41, "kit": 4.1})
        self.assertRaises(SystemExit, against.playing_times, output.replace("41%", "nan%"))
        self.assertRaises(SystemExit, against.playing_times, "")
