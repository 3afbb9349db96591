"""Responses whose modes are known, and the files that hold them."""
import json
from pathlib import Path
from typing import Any

import numpy as np

from harness import SOURCE, CommandTest

CASES: Path = SOURCE / "tests/cases"
MEASURED: str = '[body]\nkind = "measured"\n'
TAP_HZ: np.ndarray = np.array([83.0, 167, 333, 412, 520])
TAP_T60_S: np.ndarray = np.array([1.2, 0.8, 0.5, 0.4, 0.3])
# The tap's shapes at three points, for unit masses.
SHAPES: np.ndarray = np.array([[1.2, 0.9, 1.5, -0.8, 1.0], [0.7, -1.4, 1.1, 1.6, 0.9], [1.0, 0.6, -1.2, 0.7, 1.3]])


def mobility(hz, source=0, target=0, own_hz=TAP_HZ, t60_s=TAP_T60_S):
    s = 2j * np.pi * np.asarray(hz)[:, None]
    residues = (SHAPES[source] * SHAPES[target])[:len(own_hz)]
    return (residues * s / (s**2 + 2 * np.log(1000) / t60_s * s + (2 * np.pi * own_hz) ** 2)).sum(axis=1)


def noisy(values, share):
    """With noise at a share of the values' deviation."""
    return values + share * np.std(values) * np.random.default_rng(5).standard_normal(2 * len(values)).view(complex)


def decibels(values):
    return 20 * np.log10(abs(values))


def table(heading, *columns, separator=",", mark="."):
    rows = [separator.join(f"{number:.8g}".replace(".", mark) for number in row) for row in zip(*columns)]
    return "\n".join([heading, *rows, ""])


def complex_table(hz, values):
    return table("frequency_hz,real,imag", hz, values.real, values.imag)


def dataset(number, records):
    return f"    -1\n{number:6}\n{records}    -1\n"


def reals(numbers):
    numbers = list(numbers)
    return "".join("".join(f"{x:13.5e}" for x in numbers[i:i + 6]) + "\n" for i in range(0, len(numbers), 6))


def wholes(*numbers):
    return "".join(f"{number:10}" for number in numbers) + "\n"


def function(steps, values, to=("NONE", 1), source=("NONE", 1), above=(11, "m/s"), below=(13, "N"), kind=4):
    """Dataset 58. A place is an entity and a node; an axis is a data type and a unit."""
    is_complex = np.iscomplexobj(values)
    axes = ((17, "s") if kind == 1 else (18, "Hz"), above, below, (0, "NONE"))
    return dataset(58, "NONE\n" * 5
                   + f"{kind:5}{0:10}{0:5}{0:10} {to[0]:10}{to[1]:10}{3:4} {source[0]:10}{source[1]:10}{3:4}\n"
                   + wholes(5 if is_complex else 2, len(steps), 1)[:-1] + reals([steps[0], steps[1] - steps[0], 0])
                   + "".join(f"{code:10}{0:5}{0:5}{0:5} {'NONE':20} {unit:20}\n" for code, unit in axes)
                   + reals(np.array(values).view(float)))


class ResponseTest(CommandTest):
    def analyze(self, file, *words) -> dict[str, Any]:
        return json.loads(self.chladni("analyze", file, "-o", "m.h5", "--json", *words).stdout)

    def figures(self, found, name):
        return [mode[name] for mode in found["modes"] if mode["label"] == "measured"]

    def assert_tap(self, found, hz_bound=1e-3, t60_bound=0.02):
        self.assertEqual(len(self.figures(found, "frequency_hz")), len(TAP_HZ), found["modes"])
        self.assert_close("frequencies", self.figures(found, "frequency_hz"), TAP_HZ, hz_bound)
        if t60_bound is not None:
            self.assert_close("decay times", self.figures(found, "t60_s"), TAP_T60_S, t60_bound)

    def assert_mobility(self, source, target, places=(0, 0), bound=0.02):
        self.assert_close("mobility", self.response("m.h5", source, target, list(TAP_HZ)), mobility(TAP_HZ, *places),
                          bound)

    def assert_warns(self, found, words):
        self.assertIn(words, "\n".join(found["warnings"]))
