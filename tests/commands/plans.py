"""Makers' plans as DXF entities, around a guitar top whose area is known, and a way to check them."""
import json

import numpy as np

from harness import CommandTest
from test_drawings import circle, dxf, line


def path(points, layer="0", closed=False, linetype="BYLAYER"):
    vertices = [pair for point in points for pair in ((10, point.real), (20, point.imag))]
    return [(0, "LWPOLYLINE"), (8, layer), (6, linetype), (90, len(points)), (70, int(closed)), *vertices]


def segment(a, b, layer="0", linetype="BYLAYER"):
    return line(a.real, a.imag, b.real, b.imag, layer=layer) + [(6, linetype)]


def corners(low, high):
    return np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag)])


def box(low, high, layer="0"):
    return path(corners(low, high), layer, True)


def sides(points, layer="0"):
    return [segment(a, b, layer) for a, b in zip(points, np.roll(points, -1))]


def strip(a, b, width, layer="0"):
    across = 0.5j * width * (b - a) / abs(b - a)
    return path([a - across, b - across, b + across, a + across], layer, True)


def area(points):
    """The shoelace formula."""
    return abs(np.sum(np.conj(points) * np.roll(points, -1)).imag) / 2


def guitar(inset=0.0):
    """240 points anticlockwise from the tail, symmetric about x = 0, from y = 0 to 480."""
    t = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    y = 240 - 240 * np.cos(t)
    width = 205 - 0.17 * y - 48 * np.exp(-((y - 290) / 60) ** 2)
    points = width * np.sign(np.sin(t)) * np.abs(np.sin(t)) ** 0.7 + 1j * y
    points[[0, 120]] = [0, 480j]
    along = np.roll(points, -1) - np.roll(points, 1)
    return points + inset * 1j * along / abs(along)


TOP = guitar()
SOUND_HOLE = np.pi * 43**2


def outline(style, layer="0"):
    ring = np.append(TOP, TOP[0])
    pieces = [ring[i:i + 41] for i in range(0, 240, 40)]
    if style == "closed":
        return [path(TOP, layer, True)]
    if style == "lines":
        return sides(TOP, layer)
    if style == "pieces":
        return [path(piece[::(-1)**i], layer) for i, piece in enumerate(pieces)]
    if style == "open":
        return [path(np.roll(TOP, -121)[:-1], layer)]
    if style == "gaps":
        return [path([piece[0] + 0.1 * (piece[1] - piece[0]), *piece[1:]], layer) for piece in pieces]
    assert style == "overshooting"
    return [path([piece[0] + 9 * np.exp(0.5j) * (piece[0] - piece[1]) / abs(piece[0] - piece[1]), *piece,
                  piece[-1] + 9 * np.exp(-0.5j) * (piece[-1] - piece[-2]) / abs(piece[-1] - piece[-2])], layer)
            for piece in pieces]


WIDEST = TOP[np.argmax(TOP.real)]
CLUTTER = {
    "frame": [box(-400 - 150j, 900 + 700j)],
    "double frame with title": [
        *sides(corners(-400 - 150j, 900 + 700j)),
        box(-410 - 160j, 910 + 710j),
        segment(600 - 150j, 600 - 50j),
        segment(600 - 50j, 900 - 50j),
    ],
    "side view": [path([300, 400, 390 + 480j, 300 + 480j], closed=True)],
    "projection lines": [
        path([300, 400, 390 + 480j, 300 + 480j], closed=True),
        segment(0, 300),
        segment(480j, 300 + 480j),
    ],
    "purfling": [path(guitar(3), closed=True), path(guitar(5), closed=True)],
    "open purfling": [path(np.roll(guitar(4), -121)[:-1])],
    "rosette": [circle(0, 340, 48), circle(0, 340, 60)],
    "brace outlines": [
        *(strip(x + 30j, x / 2 + 240j, 6) for x in (-90, -45, 0, 45, 90)),
        strip(-92 + 150j, 92 + 150j, 28),
        strip(-150 + 270j, 150 + 270j, 10),
    ],
    "brace lines": [
        segment(-140 + 90j, 95 + 330j),
        segment(140 + 90j, -95 + 330j),
        segment(TOP[30], TOP[-30]),
        segment(-120 + 150j, 120 + 150j),
    ],
    "centre line": [segment(-150j, 700j)],
    "dimensions": [
        segment(0, -260),
        segment(480j, -260 + 480j),
        segment(-250, -250 + 480j),
        segment(WIDEST, WIDEST.real - 70j),
        segment(-WIDEST.conjugate(), -WIDEST.real - 70j),
        segment(-WIDEST.real - 60j, WIDEST.real - 60j),
    ],
    "loose ends": [segment(TOP[40], TOP[40] + 30 - 20j), segment(TOP[80] - 20, TOP[80] + 40), segment(500j, 50 + 530j)],
}


def plan(style, *clutter):
    return dxf([*outline(style), circle(0, 340, 43), *(entity for name in clutter for entity in CLUTTER[name])])


class PlanTest(CommandTest):
    def check(self, text, options="", rest="", name="a.dxf", code=0):
        """A plate of 1 kg/m2, whose area in mm2 is then in `area`."""
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        model = (f'[body]\nkind = "plate"\noutline = {{ file = "{name}"{options} }}\nthickness = 0.001\n'
                 f'material = "m"\n{rest}\n[materials.m]\ndensity = 1000\nE = 1e9\nnu = 0.3\n')
        result = self.chladni("check", self.write("m.toml", model), "--json", code=code)
        self.warnings = result.stderr
        found = json.loads(result.stdout) if code == 0 else {"mass_kg": np.nan}
        self.area = 1e6 * found["mass_kg"]
        return found

    def assert_area(self, text, area_mm2, options="", rest="", name="a.dxf"):
        self.check(text, options, rest, name)
        self.assertAlmostEqual(self.area / area_mm2, 1, delta=1e-3, msg=self.warnings)
