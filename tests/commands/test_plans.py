"""The body, its holes and its ribs are found in makers' plans. The areas are those of the shapes that were drawn."""
import itertools
import json
import random
from xml.etree import ElementTree

import numpy as np

from harness import assert_allclose
from plans import (CLUTTER, SOUND_HOLE, TOP, PlanTest, area, box, corners, outline, path, plan, segment, sides,
                   strip)
from test_drawings import circle, dxf, svg

STYLES = ("closed", "lines", "pieces", "open", "gaps", "overshooting")
WHOLE = area(TOP) - SOUND_HOLE
PLATE = corners(0, 400 + 200j)
HALF = TOP[:121]
NECKED = np.concatenate([TOP[:118], TOP[117].real + np.array([800j, 800j - 2 * TOP[117].real]), TOP[123:]])


class Bodies(PlanTest):
    def picture(self):
        return [
            "".join(text.itertext()) for text in ElementTree.parse(self.folder / "m-check.svg").iterfind(".//{*}text")
        ]

    def test_a_top_is_found_among_all_else_on_one_layer(self):
        for style, clutter in itertools.product(STYLES, [*([name] for name in CLUTTER), CLUTTER]):
            with self.subTest(style=style, clutter=list(clutter)):
                self.assert_area(plan(style, *clutter), WHOLE)

    def test_the_order_of_drawing_does_not_matter(self):
        for seed, style in enumerate(STYLES):
            entities = [*outline(style), circle(0, 340, 43), *itertools.chain(*CLUTTER.values())]
            random.Random(seed).shuffle(entities)
            with self.subTest(style=style):
                self.assert_area(dxf(entities), WHOLE)

    def test_a_plain_outline_gets_no_warning(self):
        for style in ("closed", "lines", "pieces"):
            self.assertEqual(self.check(dxf(outline(style)))["figures"], [])
            self.assertEqual(self.warnings, "")

    def test_lines_are_noded_and_shapes_that_touch_are_one(self):
        crossing = [
            segment(-20, 420),
            segment(400 - 20j, 400 + 220j),
            segment(420 + 200j, -20 + 200j),
            segment(220j, -20j),
        ]
        self.assert_area(dxf(crossing), 80000)
        self.assertIn("trimmed", self.warnings)
        self.assert_area(dxf([*crossing, segment(60 - 9j, 60 + 209j)]), 80000)
        self.assert_area(dxf([*crossing[:3], segment(199.5j, 0.5j)]), 80000)
        self.assert_area(dxf([path([-30, 400, 400 + 200j, 200j, -30j])]), 80000)
        self.assert_area(dxf([*sides(PLATE), segment(60, 60 + 200j), segment(200j, 400)]), 80000)
        self.assert_area(dxf([path(HALF, closed=True), path(-HALF.conj(), closed=True)]), area(TOP))
        arc = [(0, "ARC"), (10, 0), (20, 0), (40, 200), (50, -15), (51, 195)]
        self.assert_area(dxf([arc, segment(-230, 230)]), np.pi * 20000)

    def test_pieces_out_of_order_are_joined_without_their_jumps(self):
        self.assert_area(
            dxf([path(np.concatenate([TOP[:61], TOP[120:181], TOP[60:121], TOP[:179:-1]]), closed=True)]), area(TOP)
        )
        self.assertIn("jumps", self.warnings)

    def test_dimensions_on_the_outline_s_layer_are_no_part_of_it(self):
        bracket = [segment(0, -40j), segment(-40j, 400 - 40j), segment(400 - 40j, 400)]
        for entities in ([*sides(PLATE), *bracket], [*bracket, *sides(PLATE)[::2], *sides(PLATE)[1::2]]):
            self.assert_area(dxf(entities), 80000)
            self.assertIn("400 x 240 mm", self.warnings)

    def test_a_rectangle_is_a_frame_or_a_plate_by_what_it_holds(self):
        sheet = box(-100 - 100j, 700 + 500j)
        self.assert_area(dxf([sheet, path(PLATE, closed=True)]), 80000)
        self.assertIn("frame", self.warnings)
        self.assert_area(dxf([sheet, path(PLATE, closed=True)]), 400000, ", holes = true")
        self.assert_area(dxf([sheet, path(PLATE, "Cutout", True)]), 400000)
        self.assert_area(dxf([sheet, circle(300, 200, 150)]), 480000 - np.pi * 150**2)
        self.assert_area(dxf([box(-100 - 100j, 700 + 500j, "Border"), circle(300, 200, 150)]), np.pi * 150**2)
        self.assert_area(dxf([box(0, 400 + 200j, "Frame"), circle(99, 99, 60, "Frame")]), 80000 - np.pi * 3600)

    def test_small_windows_paper_sizes_and_points_settle_doubtful_frames(self):
        self.assert_area(dxf([box(0, 130 + 180j), box(35 + 30j, 95 + 95j)]), 23400 - 3900)
        self.assert_area(dxf([box(0, 297 + 210j), circle(99, 99, 50)]), 297 * 210 - np.pi * 2500)
        bar = box(50 + 50j, 450 + 100j)
        self.assert_area(dxf([box(0, 594 + 420j), bar]), 20000)
        self.assert_area(dxf([box(0, 600 + 400j, "Border"), bar]), 20000)
        title = [segment(400, 400 + 40j), segment(400 + 40j, 600 + 40j)]
        self.assert_area(dxf([box(0, 600 + 400j), box(-10 - 10j, 610 + 410j), *title, bar]), 20000)
        self.assert_area(dxf([box(0, 600 + 400j), bar]), 220000)
        self.assert_area(dxf([box(0, 600 + 400j), bar]), 20000, ", figure = [99, 70]")

    def test_the_candidates_are_numbered_and_picked(self):
        text = dxf([box(-300 - 100j, 900 + 600j, "Sheet"), *outline("closed", "<Top>"), circle(0, 340, 43),
                    path(0.9 * TOP + 500, "Back", True)])
        listed = {figure["number"]: figure for figure in self.check(text)["figures"]}
        self.assertEqual([(listed[n]["role"], listed[n]["layers"]) for n in (1, 2, 3, 4)],
                         [("body", ["<Top>"]), ("candidate", ["Back"]), ("frame", ["Sheet"]), ("hole", ["0"])])
        assert_allclose([listed[2]["width_m"], listed[2]["height_m"]], [0.9e-3 * np.ptp(TOP.real), 0.432], 1e-4)
        self.assertRegex(self.warnings, r"takes figure 1 \(.* x 480 mm on <Top>\).*figure 2 \(.* x 432 mm on Back\)")
        self.assertLess({"1", "2", "3", "4", "3: 1200 x 700 mm on Sheet; a frame"}, set(self.picture()))
        for pick in ("2", "[500, 200]", '["50 cm", "0.2 m"]'):
            self.assert_area(text, 0.81 * area(TOP), f", figure = {pick}")
            self.assertEqual(self.warnings, "")
        self.assert_area(text, WHOLE, ", figure = [0, 340]")
        self.assert_area(text, 840000, ", figure = [850, 0], holes = false")
        self.assertAlmostEqual(self.check(text, ", figure = 2, height = 0.5")["height_m"], 0.5)

    def test_a_neck_goes_from_a_plan_and_stays_on_a_lone_outline(self):
        body = area(np.concatenate([TOP[:118], TOP[123:]]))
        self.assert_area(dxf([path(NECKED, closed=True)]), area(NECKED))
        self.assertIn("figure 2", self.warnings)
        self.assert_area(dxf([path(NECKED, closed=True)]), body, ", figure = 2")
        self.assert_area(dxf([path(NECKED, closed=True), box(-300 - 100j, 300 + 900j)]), body)
        self.assertIn("neck", self.warnings)
        self.assert_area(dxf([path([0, 300, 1500j], closed=True)]), 225000)
        self.assertEqual(self.warnings, "")
        hair = [TOP[60] - 0.2j, TOP[60] + 200 - 0.2j, TOP[60] + 200 + 0.2j, TOP[60] + 0.2j]
        found = self.check(dxf([path([*TOP[:60], *hair, *TOP[61:]], closed=True)]))
        self.assertAlmostEqual(found["width_m"], 1e-3 * np.ptp(TOP.real), delta=1e-3)

    def test_holes_are_told_from_rings_parts_and_hidden_lines(self):
        ring = dxf([circle(0, 0, 100), circle(0, 0, 92)])
        self.assert_area(ring, np.pi * 100**2)
        self.assert_area(ring, np.pi * (100**2 - 92**2), ", holes = true")
        self.assert_area(dxf([circle(0, 0, 100), circle(0, 0, 70)]), np.pi * (100**2 - 70**2))
        self.assert_area(plan("closed", "purfling", "rosette", "brace outlines"), WHOLE, ", holes = true")
        slotted = [path(PLATE, closed=True), box(50 + 95j, 350 + 105j), circle(60, 40, 5), circle(340, 40, 5)]
        self.assert_area(dxf(slotted), 77000 - 50 * np.pi)
        self.assert_area(dxf([*slotted, segment(200 - 20j, 200 + 220j)]), 77000 - 50 * np.pi)
        noted = dxf([*slotted, *(segment(y, 400 + y) for y in (250j, 300j, 350j))])
        self.assert_area(noted, 80000 - 50 * np.pi)
        self.assertIn("a brace", self.warnings)
        self.assert_area(noted, 77000, ", holes = [2]")
        for part in (box(50 + 50j, 90 + 90j, "Bridge plate"), path(corners(50 + 50j, 90 + 90j), "0", True, "HIDDEN")):
            self.assert_area(dxf([path(PLATE, closed=True), part]), 80000)

    def test_a_shaped_plate_has_braces_and_contours_and_no_slots(self):
        self.assert_area(dxf([*outline("closed"), strip(-30 + 60j, -20 + 400j, 6)]), area(TOP))
        contours = [path(share * (TOP - 200j) + 200j, closed=True) for share in (0.7, 0.5, 0.3)]
        self.assert_area(dxf([*outline("closed"), *contours]), area(TOP))
        self.assert_area(dxf([*outline("closed"), circle(0, 340, 43, "Rosette")]), WHOLE)

    def test_an_outline_of_dashes_is_joined_at_its_corners(self):
        dashes = [segment(a + (b - a) * k / count, a + (b - a) * (k + 0.65) / count)
                  for a, b, count in zip(PLATE, np.roll(PLATE, -1), (40, 20, 40, 20)) for k in range(count)]
        self.assert_area(dxf(dashes), 80000)

    def test_edges_are_counted_from_the_gap_as_the_line_is_drawn(self):
        edges = 'edge = ["clamped", "free", "free", "free"]'
        for points, first in (([400, 400 + 200j, 200j, 0], "(0.4, 0) to (0.4, 0.2)"),
                              ([0, 200j, 400 + 200j, 400], "(0, 0) to (0, 0.2)")):
            self.assert_area(dxf([path(points)]), 80000, rest=edges)
            self.assertIn(f"the first runs from {first}", self.warnings)

    def test_half_an_outline_is_mirrored(self):
        half_hole = [(0, "ARC"), (10, 0), (20, 340), (40, 43), (50, 270), (51, 90)]
        whole = WHOLE - 2 * np.pi * 100
        drawn = [path(HALF), half_hole, circle(90, 100, 10)]
        for entities in (drawn, [*drawn, segment(-50j, 550j)], [path(HALF, closed=True), circle(0, 340, 43), drawn[2]],
                         [*drawn, *CLUTTER["frame"]]):
            for line in ("true", "[[0, 0], [0, 1]]"):
                self.assert_area(dxf(entities), whole, f", mirror = {line}")
        for marked in (segment(-50j, 550j, "Centreline"), segment(-50j, 550j, linetype="CENTER2")):
            self.assert_area(dxf([*drawn, marked]), whole)
            self.assertIn("is mirrored", self.warnings)
            self.assert_area(dxf([path(HALF), marked]), area(HALF), ", mirror = false")
        self.assert_area(dxf([path(HALF), segment(-50j, 550j)]), area(HALF))
        self.assertIn("may be half", self.warnings)
        self.assert_area(dxf([path(-HALF.conj() * np.exp(0.7j) + 99)]), area(TOP), ", mirror = true")
        table = "x_mm,y_mm\n" + "".join(f"{point.real},{point.imag}\n" for point in HALF)
        self.assert_area(table, area(TOP), ", mirror = true", name="half.csv")

    def test_every_refusal_has_a_place_and_a_picture(self):
        text = dxf([path(PLATE, closed=True), circle(99, 99, 30), circle(600, 99, 20)])
        rib = "[[rib]]\npath = [[1, 1], [2, 1]]\nwidth = 0.01\nheight = 0.01"
        for drawing, options, rest, cause in [
                (dxf([segment(5, 100)]), "", "", r"enclose nothing.*from \(5, 0\) to \(100, 0\)"),
                (text, ", figure = 9", "", "more than the drawing's 3 figures"),
                (text, ", figure = [0.1, -7]", "", r"\(0.1, -7\) lies in no figure"),
                (text, ", holes = [3]", "", "not lie wholly inside"),
                (text, ', layer = "Top"', "", "not in the drawing"),
                (dxf([circle(0, 0, 99)]), ", mirror = true", "", "no straight side"),
                (dxf([path(PLATE, closed=True)], 0), "", "", "400 by 200 of its own units"),
                (text, "", "holes = [[[0.3, 0.1], [0.5, 0.1], [0.3, 0.15]]]", r"inside the outline.*near \(0"),
                (text, "", "holes = [[[0, 0], [0.1, 0.1], [0.1, 0], [0, 0.1]]]", "crosses itself"),
                (text, "", rib, "off the plate")]:
            self.check(drawing, options, rest, code=2)
            self.assertRegex(self.warnings, rf"^m.toml:\d+: .*{cause}.*; see m-check.svg")
            self.assertGreater(len(self.picture()), 3)
            (self.folder / "m-check.svg").unlink()
        self.assertIn('"chladni check" draws it', self.chladni("solve", "m.toml", "-o", "m.h5", code=2).stderr)
        self.assertIn("would be lost", self.chladni("check", "m.toml", "-o", "a.dxf", code=2).stderr)
        self.assertEqual((self.folder / "a.dxf").read_bytes().decode(), text)


class Ribs(PlanTest):
    """Ribs are 1 mm high, so that they add their area to the plate's."""
    RIB = '[[rib]]\npath = { layer = "Braces" }\nheight = 0.001\n'

    def test_every_line_of_a_layer_is_a_rib(self):
        lines = [segment(50 + 20j, 50 + 180j, "Braces"), segment(100 + 100j, 200 + 100j, "Braces"),
                 segment(300 + 100j, 200 + 100j, "Braces"), segment(500, 500 + 99j, "Braces")]
        text = dxf([path(PLATE, closed=True), *lines], 0)
        self.assert_area(text, 80000 + 3600, ', units = "mm"', self.RIB + "width = 0.01")
        self.assertIn("off the plate", self.warnings)
        self.assert_area(text, 320000 + 7200, ", width = 0.8", self.RIB + "width = 0.01")
        self.check(text, ', units = "mm"', self.RIB, code=2)
        self.assertIn('lacks "width"', self.warnings)

    def test_ribs_drawn_by_their_edges_give_their_widths(self):
        turn = np.exp(1j * np.linspace(0.6, 2.5, 60))
        bent = np.concatenate([104 * turn, 96 * turn[::-1]]) + 250 + 40j
        shapes = [
            strip(20 + 20j, 80 + 100j, 8, "Braces"),
            *sides(corners(20 + 170j, 320 + 176j), "Braces"),
            segment(370 + 20j, 370 + 180j, "Braces"),
            segment(380 + 180j, 380 + 20j, "Braces"),
            path(bent, "Braces", True),
        ]
        self.check(dxf([path(PLATE, closed=True), *shapes]), rest=self.RIB)
        assert_allclose(self.area - 80000, 800 + 1800 + 1600 + 8 * 190, 5e-3)

    def test_a_rib_is_one_however_much_of_it_is_drawn(self):
        edges = [50 + 0j, 50 + 180j, 60 + 180j, 60 + 0j]
        for shapes in ([path(edges, "Braces")], [path(edges, "Braces", True), segment(55, 55 + 180j, "Braces")],
                       [segment(*edges[:2], "Braces"), segment(*edges[2:], "Braces")]):
            text = dxf([path(PLATE, closed=True), *shapes])
            self.assert_area(text, 81800, rest=self.RIB)
            self.assert_area(text, 81080, rest=self.RIB + "width = 0.006")

    def test_the_layer_of_ribs_holds_no_slots_whatever_its_name(self):
        text = dxf([path(PLATE, closed=True), strip(50 + 20j, 50 + 180j, 10, "L7")])
        self.assert_area(text, 81600, rest=self.RIB.replace("Braces", "l7"))

    def test_the_ribs_of_a_half_are_mirrored_with_it(self):
        text = dxf([path(HALF), segment(100j, 100 + 100j, "Braces"), segment(50 + 150j, 50 + 250j, "Braces"),
                    segment(300j, 400j, "Braces")])
        self.assert_area(text, area(TOP) + 5000, ", mirror = true", self.RIB + "width = 0.01")
        self.assert_area(
            text, area(TOP) + 3000, ", mirror = true", self.RIB.replace(" }", ", mirror = false }") + "width = 0.01"
        )

    def test_ribs_from_a_layer_give_the_modes_of_those_written_out(self):
        self.write(
            "a.dxf", dxf([path(PLATE, closed=True), *(strip(x + 20j, x + 180j, 10, "Braces") for x in (120, 250))])
        )
        body = ('[body]\nkind = "plate"\noutline = "a.dxf"\nthickness = 0.003\nmaterial = "sitka-spruce"\n'
                '[modes]\ncount = 4\n')
        written = "".join(
            f"[[rib]]\npath = [[{x}, 0.02], [{x}, 0.18]]\nwidth = 0.01\nheight = 0.01\n" for x in (0.12, 0.25)
        )
        found = []
        for ribs in (written, self.RIB.replace("0.001", "0.01")):
            self.solve(body + ribs)
            found.append([mode["frequency_hz"] for mode in self.info()["modes"]])
        assert_allclose(*found, 2e-3)


class Sections(PlanTest):
    BELL = np.array([400, 378 + 52j, 318 + 118j, 262 + 220j, 226 + 380j, 216 + 540j, 160 + 612j, 645j, 595j, 150 + 568j,
                     190 + 520j, 200 + 380j, 234 + 215j, 274 + 110j, 312 + 45j])

    def mass_kg(self, name, text, options=""):
        self.write(name, text)
        model = f'[body]\nkind = "revolved"\nmaterial = "steel"\nprofile = {{ file = "{name}"{options} }}\n'
        result = self.chladni("check", self.write("m.toml", model), "--json")
        self.warnings = result.stderr
        return json.loads(result.stdout)["mass_kg"]

    @staticmethod
    def pappus_kg(section):
        ahead = np.roll(section, -1)
        return 7850e-9 * np.pi / 3 * abs(np.sum((section + ahead).real * (section.conj() * ahead).imag))

    def test_either_half_or_both_give_the_same_body(self):
        def drawn(points):
            pairs = " ".join(f"{point.real + 450},{700 - point.imag}" for point in points)
            return svg(f'<polygon points="{pairs}"/>', 'width="900mm" height="700mm" viewBox="0 0 900 700"')

        for right in (self.BELL, 645j + self.BELL.conj()):
            left = -right.conj()
            both = np.concatenate([right[8:], right[:8], left[6::-1], left[:8:-1]])
            files = [("a.svg", drawn(points)) for points in (right, left, both)]
            files += [("a.dxf", dxf([path(points, closed=True)])) for points in (right, left, left + 400, both)]
            files += [("a.dxf", dxf([path(points + 999, closed=True), segment(999 - 50j, 999 + 700j, "Axis")]))
                      for points in (right, left, both)]
            files.append(("a.csv", "r_mm,z_mm\n" + "".join(f"{point.real},{point.imag}\n" for point in left)))
            for name, text in files:
                assert_allclose(self.mass_kg(name, text), self.pappus_kg(right), 1e-6, err_msg=text)
        assert_allclose(
            self.mass_kg("a.svg", drawn(-self.BELL.conj()), ', axis = "left"'), self.pappus_kg(400 - self.BELL), 1e-6
        )
        assert_allclose(
            self.mass_kg("a.svg", drawn(-self.BELL.conj()), ", diameter = 0.4"), self.pappus_kg(self.BELL) / 8, 1e-6
        )
        self.assertIn("left half", self.warnings)

    def test_a_bell_is_found_on_a_sheet_with_dimensions(self):
        dimensions = [segment(1 + 645j, 450 + 645j), segment(401, 450), segment(440, 440 + 645j),
                      segment(594j, -50j), segment(400 - 1j, 400 - 50j), segment(-40j, 400 - 40j)]
        bell = path(self.BELL, closed=True)
        for extras in (dimensions, [box(-200 - 200j, 900 + 900j)], [*dimensions, box(-200 - 200j, 900 + 900j)]):
            assert_allclose(self.mass_kg("a.dxf", dxf([bell, *extras])), self.pappus_kg(self.BELL), 1e-6)
        far = path(self.BELL + 2000, closed=True)
        self.mass_kg("a.dxf", dxf([far]))
        self.assertIn("2000 from it", self.warnings)
        centre_line = segment(2000 - 50j, 2000 + 700j)
        for extras, options in (([centre_line], ""), ([], ", axis = 2000"), ([], ', axis = "left"')):
            assert_allclose(self.mass_kg("a.dxf", dxf([far, *extras]), options), self.pappus_kg(self.BELL), 1e-6)
        ring = self.BELL + 50
        halves = [path(points + 2000, closed=True) for points in (ring, -ring.conj())]
        assert_allclose(self.mass_kg("a.dxf", dxf(halves)), self.pappus_kg(ring), 1e-6)

    def test_a_ring_and_a_cymbal_stay_as_they_are_drawn(self):
        cymbal = np.array([40j, 50 + 30j, 60 + 12j, 200, 200 + 1j, 61 + 13j, 51 + 31j, 41.5j])
        for section in (corners(100, 110 + 200j), cymbal):
            assert_allclose(self.mass_kg("a.dxf", dxf([path(section, closed=True)])), self.pappus_kg(section), 1e-6)
            self.assertEqual(self.warnings, "")
