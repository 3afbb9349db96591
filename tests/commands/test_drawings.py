"""new, check, and shapes from DXF and SVG files, whose areas have closed forms."""
import json
from typing import Any
from xml.etree import ElementTree

import numpy as np

from harness import CommandTest, assert_allclose

Entity = list[tuple[int, Any]]


def dxf(entities: list[Entity], units: int = 4, blocks: tuple[Entity, ...] = ()) -> str:
    pairs: Entity = [(0, "SECTION"), (2, "HEADER"), (9, "$INSUNITS"), (70, units), (0, "ENDSEC"), (0, "SECTION"), (2, "BLOCKS"),
                     *sum(blocks, []), (0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES"), *sum(entities, []), (0, "ENDSEC"), (0, "EOF")]
    return "".join(f"{code:3}\r\n{value}\r\n" for code, value in pairs)


def polyline(vertices: list[tuple[float, ...]], layer: str = "0") -> Entity:
    return [(0, "LWPOLYLINE"), (8, layer), (90, len(vertices)), (70, 1), *(pair for vertex in vertices for pair in zip((10, 20, 42), vertex))]


def line(*ends: float, layer: str = "0") -> Entity:
    return [(0, "LINE"), (8, layer), *zip((10, 20, 11, 21), ends)]


def circle(x: float, y: float, radius: float, layer: str = "0") -> Entity:
    return [(0, "CIRCLE"), (8, layer), (10, x), (20, y), (40, radius)]


def svg(body: str, size: str = 'width="400mm" height="300mm" viewBox="0 0 800 600"') -> str:
    return f'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg" {size}>\n{body}\n</svg>\n'


SQUARE: list[tuple[float, float]] = [(0, 0), (300, 0), (300, 200), (0, 200)]


class Drawings(CommandTest):
    def check(self, name: str, text: str, options: str = "", rest: str = "", code: int = 0) -> Any:
        """A plate of 1 kg/m2, so that its mass is its area."""
        model: str = (f'[body]\nkind = "plate"\noutline = {{ file = "{self.write(name, text)}"{options} }}\nthickness = 0.001\n'
                      f'material = "m"\n{rest}\n[materials.m]\ndensity = 1000\nE = 1e9\nnu = 0.3\n')
        result = self.chladni("check", self.write("m.toml", model), "--json", code=code)
        self.warnings: str = result.stderr
        return json.loads(result.stdout) if code == 0 else result.stderr

    def assert_area(self, name: str, text: str, area_mm2: float, options: str = "", rest: str = "") -> None:
        assert_allclose(self.check(name, text, options, rest)["mass_kg"], area_mm2 * 1e-6, 3e-4, err_msg=text)

    def test_every_starter_is_a_sound_model_and_is_never_overwritten(self) -> None:
        for kind in ("plate", "piano", "bell", "shell", "drum"):
            self.chladni("new", kind, "-o", f"{kind}.toml")
            self.assertIn("mass", self.chladni("check", f"{kind}.toml").stdout)
            self.assertGreater(len(ElementTree.parse(self.folder / f"{kind}-check.svg").getroot()), 2)
        self.assertIn("there already", self.chladni("new", "bell", "-o", "plate.toml", code=2).stderr)
        self.assertIn('"plate"', self.chladni("new", "palte", code=2).stderr)

    def test_the_mass_counts_tapers_clipping_and_lap_joints(self) -> None:
        ribs: str = ("[[rib]]\npath = [[-0.1, 0.1], [0.4, 0.1]]\nwidth = 0.01\nheight = [0.01, 0.02]\n"
                     "[[rib]]\npath = [[0.15, 0], [0.15, 0.2]]\nwidth = 0.02\nheight = 0.005\n")
        expected: float = 0.06 + 1000 * (0.3 * 0.01 * 0.015 + 0.19 * 0.02 * 0.005)
        assert_allclose(self.check("a.dxf", dxf([polyline(SQUARE)]), rest=ribs)["mass_kg"], expected, 1e-3)

    def test_dxf_bulges_arcs_ellipses_splines_and_blocks(self) -> None:
        self.assert_area("a.dxf", dxf([polyline([(0, 0), (300, 0, 1), (300, 200), (0, 200, -0.5)])]),
                         60000 + np.pi * 5000 - 125**2 / 2 * (4 * np.arctan(0.5) - np.sin(4 * np.arctan(0.5))))
        old: Entity = [(0, "POLYLINE"), (66, 1), (70, 1), *(pair for x, y in SQUARE for pair in ((0, "VERTEX"), (10, x), (20, y))), (0, "SEQEND")]
        self.assert_area("a.dxf", dxf([old]), 60000)
        mirrored: Entity = [(0, "ARC"), (10, -300), (20, 100), (40, 100), (50, 90), (51, 270), (210, 0), (220, 0), (230, -1)]
        self.assert_area("a.dxf", dxf([line(300, 200, 0, 200), mirrored, line(0, 0, 300, 0), line(0, 0, 0, 200)]), 60000 + np.pi * 5000)
        self.assert_area("a.dxf", dxf([[(0, "ELLIPSE"), (10, 0), (20, 0), (11, 120), (21, 160), (40, 0.5), (41, 0), (42, 6.2832)]]), np.pi * 20000)
        quarter: Entity = [(0, "SPLINE"), (70, 4), (71, 2), (72, 6), (73, 3), *((40, knot) for knot in (0, 0, 0, 1, 1, 1)),
                           *(pair for point in ((100, 0, 1), (100, 100, 0.5**0.5), (0, 100, 1)) for pair in zip((10, 20, 41), point))]
        self.assert_area("a.dxf", dxf([quarter, line(0, 0, 100, 0), line(0, 100, 0, 0)]), np.pi * 2500)
        block: Entity = [(0, "BLOCK"), (2, "top"), (10, 0), (20, 0), *polyline(SQUARE), (0, "ENDBLK")]
        turned: Any = self.check("a.dxf", dxf([[(0, "INSERT"), (2, "top"), (10, 5), (20, 5), (41, 2), (42, 1), (50, 90)]], blocks=(block,)))
        assert_allclose([turned["width_m"], turned["height_m"]], [0.2, 0.6])

    def test_loose_lines_are_chained_across_gaps_without_their_strays(self) -> None:
        sides: list[Entity] = [line(300, 200, 300, 0.02), line(0, 0, 300, 0), line(0.03, 200, 300, 200), line(0, 200, 0, 0)]
        extras: list[Entity] = [line(0, 0, 300, 200), line(0, 0, 300, 0), line(300, 0, 340, -20), line(150, -30, 150, 230)]
        self.assert_area("a.dxf", dxf(sides + extras), 60000)
        corners: np.ndarray = 100 * np.exp(2j * np.pi * np.arange(501) / 500)
        self.assert_area("a.dxf", dxf([line(a.real, a.imag, round(b.real, 2), round(b.imag, 2)) for a, b in zip(corners, corners[1:])]), np.pi * 1e4)

    def test_an_outline_that_does_not_close_is_not_lost_to_its_hole(self) -> None:
        self.assert_area("a.dxf", dxf([line(0, 0, 300, 0), line(300, 0, 300, 200), line(300, 200, 0, 200), line(0, 200, 0, 40), circle(99, 99, 30)]), 60000 - np.pi * 900)
        self.assertIn("is open between", self.warnings)
        self.assert_area("a.dxf", dxf([line(-20, 0, 320, 0), line(300, -20, 300, 220), line(320, 200, -20, 200), line(0, 220, 0, -20), circle(99, 99, 30)]), 60000 - np.pi * 900)
        self.assertIn("trimmed and joined", self.warnings)

    def test_frozen_layers_spline_frames_and_arrays_of_blocks(self) -> None:
        vertices: Entity = [pair for (x, y), flags in [((-90, -90), 16)] + [(corner, 8) for corner in SQUARE] for pair in ((0, "VERTEX"), (10, x), (20, y), (70, flags))]
        block: Entity = [(0, "LAYER"), (2, "Notes"), (70, 1), (62, 7), (0, "BLOCK"), (2, "hole"), *circle(0, 0, 10), (0, "ENDBLK")]
        array: Entity = [(0, "INSERT"), (8, "L\\U+00F6cher"), (2, "hole"), (10, 50), (20, 50), (70, 3), (71, 2), (44, 40), (45, 40)]
        text: str = dxf([[(0, "POLYLINE"), (70, 5), *vertices, (0, "SEQEND")], array, circle(250, 150, 20, "Notes")], blocks=(block,))
        for options in ("", ', layer = ["0", "Löcher"]'):
            self.assert_area("a.dxf", text, 60000 - 6 * np.pi * 100, options)

    def test_what_cad_would_not_show_and_fitted_splines(self) -> None:
        def mass_kg(words: str) -> float:
            self.write("d.dxf", "\n".join(f"0 SECTION 2 TABLES 0 LAYER 2 Frame 70 1 62 7 0 ENDSEC {words} 0 ENDSEC 0 EOF ".split(" ")))
            model: str = '[body]\nkind = "plate"\nmaterial = "m"\nthickness = 0.001\noutline = { file = "d.dxf", units = "m" }\n[materials.m]\ndensity = 1000\nE = 1e9\nnu = 0.3'
            return json.loads(self.chladni("check", self.write("m.toml", model), "--json").stdout)["mass_kg"]

        def circle(radius: float, more: str = "8 a") -> str:
            return f"0 CIRCLE {more} 10 0 20 0 40 {radius}"

        blocks: str = f"0 SECTION 2 BLOCKS 0 BLOCK 2 Big {circle(2)} 0 ENDBLK 0 BLOCK 2 Hole {circle(0.5)} 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES"
        self.assert_close("areas", mass_kg(f"{blocks} {circle(1)} {circle(3, '8 a 60 1')} 0 INSERT 8 FRAME 2 Big 0 INSERT 8 a 2 HOLE"), 0.75 * np.pi, 1e-3)
        # By symmetry each quarter is the cubic from (1, 0) to (0, 1) with end slopes of 1.5.
        spline: str = "0 SECTION 2 ENTITIES 0 SPLINE 8 a 71 3 {} 11 1 21 0 11 0 21 1"
        self.assert_close("areas", mass_kg(spline.format("70 3 74 4") + " 11 -1 21 0 11 0 21 -1"), 3.05, 2e-3)
        arch: float = mass_kg(spline.format("70 8 74 3 12 0 22 1 13 0 23 -1") + " 11 -1 21 0 0 LINE 8 a 10 -1 20 0 11 1 21 0")
        self.assert_close("a spline with end tangents, against a half circle", arch, np.pi / 2, 0.05)

    def test_layers_choose_the_outline_its_holes_and_a_rib(self) -> None:
        text: str = dxf([polyline([(-50, -50), (500, -50), (500, 400), (-50, 400)], "Frame"), polyline(SQUARE, "Top"),
                         circle(100, 100, 40, "Holes"), circle(220, 100, 20, "Holes"), line(0, 20, 300, 20, layer="Brace")])
        self.assert_area("a.dxf", text, 60000, ', layer = "top"')
        self.assert_area("a.dxf", text, 60000 - np.pi * 2000, ', layer = ["Top", "Holes"]')
        self.assertIn("2 inner shapes as holes", self.warnings)
        self.assert_area("a.dxf", text, 60000, ', layer = ["Top", "Holes"], holes = false')
        parts: str = 'holes = [{ file = "a.dxf", layer = "Holes" }]\n[[rib]]\npath = { file = "a.dxf", layer = "Brace" }\nwidth = 0.01\nheight = 0.001'
        self.assert_area("a.dxf", text, 63000 - np.pi * 2000, ', layer = "Top"', parts)
        self.assertRegex(self.check("a.dxf", text, ', layer = "Tpo"', code=2), 'm.toml:3: .*holes, top')

    def test_an_implausible_size_is_refused_with_its_fix(self) -> None:
        for units, cause in ((6, "361 m across"), (1, "9.16 m across"), (0, "does not say")):
            self.assertRegex(self.check("a.dxf", dxf([polyline(SQUARE)], units), code=2), f'{cause}.*units = "mm"')
        for options in (', units = "mm"', ', width = "30 cm"', ', height = 0.2'):
            self.assert_area("a.dxf", dxf([polyline(SQUARE)], 6), 60000, options)
        self.assert_area("a.csv", "x,y\n0,0\n3,0\n3,2\n0,2\n", 60000, ", width = 0.3")

    def test_svg_paths_shapes_and_transforms(self) -> None:
        # A parabolic arch covers 2/3 of its box, and a cubic one with upright handles 3/5 of theirs.
        areas: dict[str, float] = {
            '<path d="M0 0H600V400H0z"/>': 240000, '<path d="m10-10 600,0 0 4e2-600 0Z"/>': 240000,
            '<path d="M0 0Q100 200 200 0T400 0V-300H0z"/>': 120000, '<path d="M0 0c0 200 300 200 300 0z"/>': 36000,
            '<path d="M0 0C0 200 300 200 300 0s-300-200-300 0"/>': 72000, '<path d="M0 0q100 200 200 0z"/>': 40000 / 3,
            '<path d="M0 0a200 100 30 1 0 .1.1z"/>': np.pi * 20000, '<path d="M0 0A1 1 0 01400 0L200 100z"/>': np.pi * 20000 + 20000,
            '<rect width="600" height="400" rx="100"/>': 240000 - (4 - np.pi) * 1e4, '<ellipse rx="200" ry="100"/>': np.pi * 20000,
            '<g transform="rotate(30 5 5) scale(2,3)"><polygon transform="skewX(20)" points="0,0 100,0 100,100"/></g>': 30000,
            '<defs><circle id="c" r="100"/></defs><use href="#c" transform="matrix(2 0 1 1 9 9)"/>': np.pi * 20000,
            '<style>.a,.b{display: none}</style><rect width="600" height="400"/><circle class="c b" cx="99" cy="99" r="9"/>': 240000,
            '<symbol id="s" viewBox="0 0 6 4"><rect width="6" height="4"/></symbol><use href="#s" width="600" height="400"/>': 240000,
            '<path d="M0 0h600v400H0zm100 100h100v100h-100z"/><rect width="900" height="900" style="display: none"/>': 230000}
        for body, area in areas.items():
            self.assert_area("a.svg", svg(body), area / 4)
        self.assert_area("a.svg", svg('<rect width="960" height="480"/>', 'width="960" height="480"'), 254 * 127)
        self.assertIn("96 to the inch", self.warnings)

    def test_an_svg_is_the_right_way_up_and_a_section_stands_on_its_axis(self) -> None:
        wedge: str = svg('<polygon points="0,600 400,600 0,200"/>')
        self.check("a.svg", wedge, rest='[[point]]\nname = "foot"\nat = [0.18, 0.01]')
        self.write("cone.toml", '[body]\nkind = "revolved"\nmaterial = "steel"\nprofile = { file = "a.svg", diameter = 0.1 }\n')
        self.write("a.svg", svg('<polygon points="100,500 500,500 100,100"/>'))
        assert_allclose(json.loads(self.chladni("check", "cone.toml", "--json").stdout)["mass_kg"], 7850 * np.pi * 0.05**3 / 3)

    def test_a_model_is_the_same_however_it_was_saved_or_traced(self) -> None:
        def mass_kg(text: str, encoding: str = "utf-8") -> float:
            (self.folder / "modèle.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
            return json.loads(self.chladni("check", "modèle.toml", "--json").stdout)["mass_kg"]

        model: str = '# Épicéa\n[Body]\nKind = "Plate"\nMATERIAL = "Sitka Spruce"\nthickness = "2,5mm"\noutline = "côté.csv"\n'
        tracings: list[str] = [
            "X;Y\nmm;mm\n0;0\n1.200,0;0\n1 200,0;300\n0;300", "x,y\n(in),(mm)\n0,300\n1.2 m,300\n1.2 m,0\n1.2 m,0\n0,0\n0,300",
            "x_mm y_mm\n0 0\n1200 0\n1200 300\n0 300\n0.02 -0.05", "x_mm y_mm\n0 0\n600 0\n599.9 0\n1200 0\n1200 300\n0 300\n0 0.05",
            "x_mm y_mm\n0 0\n1200 0\n1200 300\n0 300\n0 0\n0.3 0"]
        for tracing, encoding in zip(tracings, ("utf-8-sig", "utf-16", "cp1252", "utf-8", "utf-8")):
            (self.folder / "côté.csv").write_bytes(f"Côté\n\n{tracing}".encode(encoding))
            assert_allclose(mass_kg(model, encoding), 449 * 1.2 * 0.3 * 0.0025, 1e-3, err_msg=tracing)
        self.write("côté.csv", "x_mm;y_mm\n0;0\n1.200;0\n1.200;300,5\n0;300")
        self.assertRegex(self.chladni("check", "modèle.toml", code=2).stderr, "côté.csv:3: .*thousands")

    def test_bad_drawings_are_named(self) -> None:
        whole: str = dxf([polyline(SQUARE)])
        cases: list[tuple[str, str, str]] = [
            ("a.dxf", whole[:-40], r"a.dxf:\d+: .*truncated"), ("a.dxf", "AutoCAD Binary DXF\r\n", "a.dxf: byte 20: .*truncated"), ("a.dxf", "x,y\n1,2\n", "a.dxf:1: "),
            ("a.dxf", whole.replace(" 90\r\n4", " 90\r\n999999999"), "more points"), ("a.dxf", whole.replace("300", "nan"), "finite"),
            ("a.dxf", dxf([]), "without lines"), ("a.dxf", dxf([line(0, 0, 100, 0)]), "enclose nothing"),
            ("a.dxf", dxf([[(0, "INSERT"), (2, "b")]], blocks=([(0, "BLOCK"), (2, "b"), (0, "INSERT"), (2, "b"), (0, "ENDBLK")],)), "holds itself"),
            ("a.svg", svg("<path"), "a.svg:4: not valid XML"), ("a.svg", svg('<path d="M0 0L1"/>'), "a.svg:3: <path>: a number is missing"),
            ("a.svg", svg('<g id="g"><use href="#g"/></g>'), "uses itself"), ("a.svg", svg('<path d="M0 0L400 400V0L0 400z"/>'), "cross themselves")]
        for name, text, cause in cases:
            self.assertRegex(self.check(name, text, code=2), cause)
