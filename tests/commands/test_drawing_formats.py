"""DXF in binary and in any plane, and what an SVG file shows and how large it is."""
import json
import struct
from pathlib import Path

import numpy as np

from harness import assert_allclose
from plans import PlanTest
from test_drawings import SQUARE, circle, dxf, line, polyline, svg

CASES = Path(__file__).parent.parent / "cases"


def binary(text, short_codes):
    """By Autodesk's table of value types, for the codes that these tests use."""
    words = text.splitlines()
    data = b"AutoCAD Binary DXF\r\n\x1a\0"
    for code, value in zip(map(int, words[::2]), words[1::2]):
        data += bytes([code]) if short_codes and code < 255 else b"\xff" * short_codes + struct.pack("<h", code)
        if 10 <= code < 60 or code == 1040:
            data += struct.pack("<d", float(value))
        elif code == 310:
            data += bytes([len(value) // 2]) + bytes.fromhex(value)
        elif code >= 60:
            data += struct.pack({90: "<i", 160: "<q", 290: "<b"}.get(code, "<h"), int(value))
        else:
            data += value.encode("cp1252" if short_codes else "utf-8") + b"\0"
    return data


class Dxf(PlanTest):
    def test_binary_files_of_both_ages(self):
        extras = [(290, 1), (160, 7), (310, "000aff"), (370, -1), (1040, 0.5)]
        text = dxf([polyline(SQUARE, "Décor") + extras, circle(99, 99, 30, "Décor"), circle(0, 0, 900)])
        for short_codes in (False, True):
            data = binary(text, short_codes)
            self.assert_area(data, 60000 - 900 * np.pi, ', layer = "Décor"')
            self.check(data[:-30], code=2)
            self.assertRegex(self.warnings, r"a.dxf: byte \d+: .*truncated")
            self.check(data.replace(struct.pack("<d", 300), struct.pack("<d", np.nan)), code=2)
            self.assertRegex(self.warnings, r"a.dxf: byte \d+: must be a finite")

    def test_every_kind_of_line_in_any_plane(self):
        normals = [(0, 0, -1), (0, -1, 0), (0, 1, 0), (1, 0, 0), (-1, 0, 0), (1, 2, 3), (0.01, 0, 1)]
        for normal in np.array(normals, float):
            z = normal / np.linalg.norm(normal)
            x = np.cross((0, 1, 0) if max(abs(z[:2])) < 1 / 64 else (0, 0, 1), z)
            x /= np.linalg.norm(x)

            def at(code, u, v, w=50):
                return list(zip((code, code + 10, code + 20), u * x + v * np.cross(z, x) + w * z))

            facing = list(zip((210, 220, 230), normal))
            quarter = [
                pair
                for u, v, weight in ((60, 60, 1), (60, 80, 0.5**0.5), (40, 80, 1))
                for pair in (*at(10, u, v), (41, weight))
            ]
            entities = [
                [(0, "LINE"), *at(10, 0, 0), *at(11, 400, 0)],
                [
                    (0, "POLYLINE"),
                    (70, 8),
                    (0, "VERTEX"),
                    *at(10, 400, 0),
                    (0, "VERTEX"),
                    *at(10, 400, 300),
                    (0, "SEQEND"),
                ],
                [(0, "ARC"), (10, 200), (20, 300), (30, 50), (40, 200), (50, 0), (51, 180), *facing],
                [(0, "SPLINE"), (71, 3), (74, 3), *at(11, 0, 300), *at(11, 0, 100), *at(11, 0, 0)],
                [(0, "ELLIPSE"), *at(10, 200, 300), *at(11, 0, 60, 0), (40, 0.5), (41, 0), (42, 2 * np.pi), *facing],
                [*polyline([(300, 50), (340, 50, 1), (340, 90), (300, 90)]), (38, 50), *facing],
                [
                    (0, "POLYLINE"),
                    (30, 50),
                    (70, 0),
                    *facing,
                    *(pair for u, v in ((40, 80), (40, 60), (60, 60)) for pair in ((0, "VERTEX"), (10, u), (20, v))),
                    (0, "SEQEND"),
                ],
                [(0, "SPLINE"), (71, 2), (72, 6), (73, 3), *((40, knot) for knot in (0, 0, 0, 1, 1, 1)), *quarter],
                [(0, "INSERT"), (2, "hole"), (10, 200), (20, 100), (30, 50), *facing],
            ]
            text = dxf(entities, blocks=([(0, "BLOCK"), (2, "hole"), *circle(0, 0, 25), (0, "ENDBLK")],))
            with self.subTest(normal=normal):
                self.assert_area(text, 120000 - 1600 + np.pi * (20000 - 1800 - 200 - 100 - 625), ", holes = true")
                self.assertEqual(self.warnings, "")

    def test_a_wire_frame_is_seen_from_its_flat_side_and_a_mesh_is_named(self):
        edges = [
            line(a[0], y, b[0], y) + [(30, a[1]), (31, b[1])]
            for y in (0, 4)
            for a, b in zip(SQUARE, SQUARE[1:] + SQUARE[:1])
        ]
        edges += [line(u, 0, u, 4) + [(30, v), (31, v)] for u, v in SQUARE]
        self.assert_area(dxf(edges), 60000)
        self.assertIn("seen along y", self.warnings)
        self.check(dxf([[(0, "3DFACE"), (10, 0), (20, 0)]]), code=2)
        self.assertIn("3D mesh", self.warnings)


class Svg(PlanTest):
    """The page is 400 by 300 mm, at two units to the millimetre."""

    def shows_hole(self, sheet="", attributes="", group=""):
        self.check(
            svg(
                f'<style>{sheet}</style><rect width="600" height="400"/><g id="inner" class="a b" {group}><title/>'
                f'<circle id="h:1" class="c" data-part="Sound-hole" cx="300" cy="200" r="80" {attributes}/><text/></g>'
            ),
            name="a.svg",
        )
        self.assertIn(round(self.area, -1), (60000, round(60000 - np.pi * 1600, -1)))
        return self.area < 59000

    def test_any_selector_hides(self):
        hiding = ["circle", "#h\\:1", "#h\\3a 1", ".c", "circle.c", "g > *", "svg circle", ".a.b .c", "title + circle",
                  "rect ~ g", "[data-part]", '[data-part="Sound-hole"]', "[data-part^=Sound]", "[data-part$='HOLE' i]",
                  "[data-part*=d-h]", "[data-part|=Sound]", "[class~=b]", "g :nth-child(2)", "g :nth-last-child(even)",
                  "circle:only-of-type", "g:last-child", ":root > g", "g > :not(title, text)", ":is(.x, #inner) .c",
                  "g:has(> circle)", "rect.x, circle", "svg|circle", "circle:nth-child(-n + 2)"]
        sparing = ["path", "#h", ".a.c", "svg > circle", "text + circle", "[data-part=Sound]", "circle:first-child",
                   "circle:not(.c)", "circle:hover", "g:has(rect)", "circle:nth-child(2n+1)", "circle[", "g ~ circle"]
        for selector in hiding + sparing:
            self.assertEqual(self.shows_hole(selector + " { display : none }"), selector in sparing, selector)

    def test_the_cascade_decides(self):
        for shown, sheet, attributes, group in [
                (True, "circle{display:none} .c{display:inline}", "", ""),
                (False, ".c{display:none} circle{display:inline}", "", ""),
                (True, ".c{display:none} .c{display:inline}", "", ""),
                (True, ".c{display:none}", 'style="display:inline"', ""),
                (False, ".c{DISPLAY:None !important}", 'style="display:inline"', ""),
                (True, "circle{display:inline}", 'display="none"', ""),
                (True, "/* circle{display:none} */ @media print { circle{display:none} }", "", ""),
                (False, "<![CDATA[@import 'a.css'; @font-face{src:url(a)} @media screen { g > circle{opacity:0} }]]>",
                 "", ""),
                (False, "", "", 'visibility="hidden"'),
                (True, "", 'visibility="visible"', 'visibility="hidden"'),
                (False, "", 'display="inline"', 'display="none"'),
                (False, "", "", 'fill="none"'),
                (True, "", 'stroke="red"', 'fill="none"'),
                (False, ".a{fill:transparent;stroke:#000}", 'stroke-opacity="0"', ""),
                (False, "", 'fill="rgba(0, 0, 0, 0)"', ""),
                (False, "", 'fill="#1230"', ""),
                (False, "", 'fill="none" stroke="red" stroke-width="0"', ""),
                (True, "", 'fill="rgb(9, 0, 0)" fill-opacity="0.1"', "")]:
            self.assertEqual(self.shows_hole(sheet, attributes, group), shown, (sheet, attributes, group))

    def test_backgrounds_and_hidden_layers(self):
        disc = '<circle cx="300" cy="300" r="200"/>'
        for background in ('<rect width="100%" height="100%" fill="#eee"/>',
                           '<rect width="800" height="600" fill="#FFF"/>',
                           '<path d="M0 0L1" display="none"/>'):
            self.assert_area(svg(background + disc), np.pi * 1e4, name="a.svg")
        self.assert_area(svg(f'<g fill="none">{disc}</g>'), np.pi * 1e4, name="a.svg")
        layers = svg(f'<g id="all"><rect width="60" height="80"/><g id="old" display="none">{disc}</g></g>')
        self.assert_area(layers, 1200, ', layer = "all"', name="a.svg")
        self.assert_area(layers, np.pi * 1e4, ', layer = "old"', name="a.svg")

    def test_pixels_are_those_of_the_editor(self):
        pixels = 'width="720" height="360"'
        inkscape = 'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" inkscape:version='
        illustrator = "<!-- Generator: Adobe Illustrator 24.1.0, SVG Export Plug-In -->"
        for per_inch, head, mark in [
                (96, pixels, ""),
                (90, f'{pixels} {inkscape}"0.91 r13725"', ""),
                (96, f'{pixels} {inkscape}"0.92.4"', ""),
                (96, f'{pixels} {inkscape}"1.2"', illustrator),
                (72, 'viewBox="0 0 720 360"', illustrator),
                (72, 'viewBox="0 0 720 360" id="Layer_1" data-name="Layer 1"', ""),
                (25.4, pixels, "<title>OpenSCAD Model</title>"),
                (144, 'width="5in" viewBox="0 0 720 360"', illustrator),
                (72, 'width="720pt" viewBox="0 0 720 360"', "")]:
            found = self.check(svg(f'{mark}<rect width="720" height="360"/>', head), name="a.svg")
            assert_allclose(found["width_m"], 720 * 0.0254 / per_inch, err_msg=head)


class Cases(PlanTest):
    """Sitka spruce of 3 mm weighs 1.347 kg/m2."""

    def test_each_drawing_gives_its_body(self):
        plate = (400, 200, 80000)
        arched = (400, 500, 120000 + np.pi * 20000)
        for name, (width, height, area_mm2), warning in [
                ("sheet-frame", plate, "frame"), ("svg-unpainted", (400, 300, np.pi * 30000), "^$"),
                ("purfling", plate, "purfling"),
                ("open-body-and-side-view", plate, r"open between \(400, 130\) and \(400, 70\)"),
                ("dimension-lines", plate, "400 x 240"), ("dxf-xy", arched, "^$"), ("dxf-xz", arched, "^$"),
                ("svg-90dpi", (500, 400, 200000), "90 to the inch"), ("illustrator-72", plate, "72 to the inch"),
                ("illustrator-72-pt", plate, "^$"), ("svg-percent", (500, 400, 200000 - np.pi * 1600), "as a hole"),
                ("mixed-fraction", (501.65, 203.2, 501.65 * 203.2), "^$")]:
            result = self.chladni("check", CASES / f"{name}.toml", "--json")
            found = json.loads(result.stdout)
            assert_allclose([1e3 * found["width_m"], 1e3 * found["height_m"], found["mass_kg"] / 1.347e-6],
                            [width, height, area_mm2], 1e-4, err_msg=name)
            self.assertRegex(result.stderr, warning)

    def test_either_half_of_a_bell_weighs_321_kg(self):
        for half in ("left", "right"):
            found = json.loads(self.chladni("check", CASES / f"bell-{half}-half.toml", "--json").stdout)
            self.assertAlmostEqual(found["mass_kg"], 321, delta=0.5)

    def test_a_mesh_and_a_density_in_tonnes_get_their_advice(self):
        self.assertRegex(
            self.chladni("check", CASES / "mesh.toml", code=2).stderr,
            'mesh.toml:3: .*3D mesh.*kind = "solid".*DXF or SVG'
        )
        self.assertIn('"4e-10 t/mm3"', self.chladni("check", CASES / "tonne-density.toml", code=2).stderr)
        mended = (CASES / "tonne-density.toml").read_text().replace("4e-10", '"4e-10 t/mm3"')
        found = json.loads(self.chladni("check", self.write("m.toml", mended), "--json").stdout)
        assert_allclose(found["mass_kg"], 400 * 0.4 * 0.2 * 0.003)
