"""Opens a page in Chromium, without a network or a graphics processor."""
import base64
import json
import re
from typing import Any

import numpy as np

from harness import CommandTest


def probe_page(test: CommandTest, page: str, probe: str, *options: str, fragment: str = "") -> dict[str, Any]:
    """The probe is a script that runs after the page's own, and leaves JSON in the title within a second."""
    text: str = (test.folder / page).read_text()
    test.assertIsNone(re.search(r'(src|href)="(?!data:)|url\(|@import', text))
    test.write("probed.html", text.replace("</body>", probe + "</body>"))
    dom: str = test.shell("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
                          f"--user-data-dir={test.folder}/browser", "--virtual-time-budget=1000", *options,
                          "--dump-dom", (test.folder / "probed.html").as_uri() + fragment, timeout=200).stdout
    return json.loads(re.search("<title>(.*?)</title>", dom)[1])


def scenes_in(page: str) -> list[dict[str, Any]]:
    """What a page holds of each body in space, with its points, normals, triangles and links as arrays."""
    scenes: list[dict[str, Any]] = [
        json.loads(text) for text in re.findall('<figure class="scene"><script[^>]*>(.*?)</script>', page)]
    for scene in scenes:
        for name, kind, width in (("points", "f4", 3), ("normals", "f4", 3), ("triangles", "i4", 3),
                                  ("links", "i4", 2)):
            scene[name] = np.frombuffer(base64.b64decode(scene[name]), kind).reshape(-1, width)
    return scenes
