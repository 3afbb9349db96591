"""The bodies in space on the pages of report and compare."""
import base64
import json
import tomllib
from typing import Any

import numpy as np

from browser import probe_page, scenes_in
from harness import PLATE, SOLVED, SOURCE, CommandTest, assert_allclose, plate_hz

NASTY: str = '</script><b id="x"><!--'

# Counts the scene's pixels after each of some steps, which are taken a few frames apart.
PROBE: str = """<script>
const canvas = document.querySelector(".scene canvas");
const press = (key, times = 1) => () => {
  for (let i = 0; i < times; i++) canvas.dispatchEvent(new KeyboardEvent("keydown", {key}));
};
const click = id => () => document.getElementById(id).click();
const drag = pixels => () => {
  canvas.dispatchEvent(new PointerEvent("pointerdown", {clientX: 0}));
  for (const [type, clientX] of [["pointermove", pixels], ["pointerup", pixels], ["pointermove", 0]])
    canvas.dispatchEvent(new PointerEvent(type, {clientX, bubbles: true}));
};
const wait = () => {};
function look() {
  const data = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  const found = {red: 0, blue: 0, redX: 0, mark: 0, sum: 0};
  for (let i = 0; i < data.length; i += 4) {
    const [r, g, b] = data.subarray(i, i + 3);
    found.red += r > 1.2 * b;
    found.redX += r > 1.2 * b ? i / 4 % canvas.width - canvas.width / 2 : 0;
    found.blue += b > 1.2 * r && b > g;
    found.mark += r === 0 && g === 80;
    found.sum = (31 * found.sum + r) % 1000003;
  }
  return found;
}
const steps = Object.entries({STEPS});
const seen = {start: look(), injected: document.getElementById("x") !== null,
  caption: document.querySelector(".scene figcaption").textContent};
steps.forEach(([name, step], i) => {
  setTimeout(step, 100 * i + 5);
  setTimeout(() => { seen[name] = look(); document.title = JSON.stringify(seen); }, 100 * i + 95);
});
</script>"""


class Scenes(CommandTest):
    def report(self, database: Any) -> dict[str, Any]:
        self.chladni("report", database, "-o", "page.html")
        return scenes_in((self.folder / "page.html").read_text())[0]

    def watch(self, steps: str, *options: str, fragment: str = "") -> dict[str, Any]:
        return probe_page(self, "page.html", PROBE.replace("STEPS", steps), "--window-size=1300,1200", *options,
                          fragment=fragment)

    def test_a_plate_is_drawn_and_follows_the_keys_and_the_pointer(self) -> None:
        self.solve(PLATE.replace('"drive"', json.dumps(NASTY)))
        scene: dict[str, Any] = self.report("plate.h5")
        self.assertEqual([mark["name"] for mark in scene["marks"]], [NASTY])
        x, y, _ = scene["points"].T
        roots: np.ndarray = np.frombuffer(base64.b64decode(scene["modes"][1]["values"]["bytes"]), "i1") / 127
        assert_allclose(roots ** 2, abs(np.sin(2 * np.pi * x / 0.4) * np.sin(np.pi * y / 0.3)), 0, 0.01)

        seen: dict[str, Any] = self.watch(
            'still: wait, above: press("ArrowDown", 9), far: press("-"), half: drag(120 * Math.PI), '
            'home: press("Home"), next: click("after")', fragment="#2")
        self.assertFalse(seen["injected"])
        self.assertIn("400 × 300 × 0 mm", seen["caption"])
        self.assertGreater(seen["start"]["mark"], 50)
        # Mode (2,1) is half up and half down, and half a turn brings one half to where the other was.
        above, far, half = seen["above"], seen["far"], seen["half"]
        self.assertGreater(above["red"], 30000)
        assert_allclose([above["blue"], far["red"] / 0.8 ** 2], above["red"], 0.04)
        self.assertGreater(abs(far["redX"]) / far["red"], 50)
        assert_allclose(half["redX"] / half["red"], -far["redX"] / far["red"], 0.05)
        self.assertEqual([seen[name] == seen["start"] for name in ("still", "home", "next")], [True, True, False])

    def test_it_turns_and_moves_by_itself_unless_the_reader_wants_less_motion(self) -> None:
        self.solve()
        self.report("plate.h5")
        seen: dict[str, Any] = self.watch(
            'moving: click("turning"), moved: wait, stopped: click("moving"), still: wait, turning: click("turning")')
        self.assertNotEqual(seen["moving"], seen["moved"])
        self.assertEqual(seen["stopped"], seen["still"])
        self.assertNotEqual(seen["still"], seen["turning"])
        seen = self.watch("later: wait", "--force-prefers-reduced-motion")
        self.assertEqual(seen["start"], seen["later"])

    def test_a_simplified_bell_stays_closed_and_keeps_its_volume(self) -> None:
        scene: dict[str, Any] = self.report(SOLVED / "church-bell.h5")
        self.assertTrue(scene["closed"])
        self.assertLess(len(scene["points"]), scene["allPoints"] / 2)
        edges: np.ndarray = scene["triangles"][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        self.assertEqual(sorted(edges.tolist()), sorted(edges[:, ::-1].tolist()))
        info: dict[str, Any] = self.info(SOLVED / "church-bell.h5")
        self.assertEqual(len(scene["modes"]), len(info["modes"]))
        materials: dict[str, Any] = tomllib.loads((SOURCE / "data/materials.toml").read_text())["materials"]
        volume_m3: float = np.linalg.det(scene["points"][scene["triangles"]].astype(float)).sum() / 6
        self.assert_close("mass", volume_m3 * materials["bell-bronze"]["density"], info["mass_kg"], 0.02)

    def test_a_box_is_shown_with_its_sides_and_its_moving_back(self) -> None:
        self.solve(PLATE.replace("count = 8", "count = 6").replace("1 mm", "8 mm")
                   + '[box]\ndepth = 0.1\n[back]\nthickness = "1 mm"\nmaterial = "metal"\n')
        scene: dict[str, Any] = self.report("plate.h5")
        low, high = scene["points"].min(axis=0), scene["points"].max(axis=0)
        assert_allclose(high - low, [0.4, 0.3, 0.1], 0.05)
        corners: np.ndarray = scene["points"][scene["triangles"]].astype(float)
        assert_allclose(np.linalg.det(corners).sum() / 6, np.prod(high - low), 0.01)
        # The thin back's mode (2,1) moves no air, and so leaves the top at rest.
        frequencies_hz: np.ndarray = np.array([mode["frequency_hz"] for mode in self.info()["modes"]])
        stored: dict[str, Any] = scene["modes"][abs(frequencies_hz - plate_hz(2, 1)).argmin()]
        roots: np.ndarray = np.frombuffer(base64.b64decode(stored["values"]["bytes"]), "i1") / 127
        sizes: np.ndarray = roots.reshape(-1, stored["components"])[:, -1] ** 2
        x, y, z = scene["points"][stored["first"]:][:len(sizes)].T
        assert_allclose(sizes, (z == low[2]) * abs(np.sin(2 * np.pi * x / 0.4) * np.sin(np.pi * y / 0.3)), 0, 0.04)

    def test_a_violin_is_arched_and_a_modal_test_is_its_points(self) -> None:
        assert_allclose(self.report(SOLVED / "violin.h5")["points"][:, 2].max(), 0.013, 0.05)
        self.chladni("analyze", SOURCE / "tests/cases/uff55-global-axes.uff", "-o", "test.h5")
        scene: dict[str, Any] = self.report("test.h5")
        # Two rings of twelve, and the lines between them.
        self.assertEqual((len(scene["points"]), len(scene["triangles"]), len(scene["links"])), (24, 0, 36))
        seen: dict[str, Any] = self.watch("later: wait")
        self.assertGreater(seen["start"]["red"], 500)
        self.assertNotEqual(seen["start"], seen["later"])
