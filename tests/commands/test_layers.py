"""The folders depend on each other one way only, as docs/architecture.md lists them."""
import re
import unittest

from harness import SOURCE


class Layers(unittest.TestCase):
    def test_each_folder_includes_only_those_that_the_manual_allows(self):
        rows = re.findall(r"^\| `(\w+)/` \|[^|]*\|([^|]*)\|", (SOURCE / "docs/architecture.md").read_text(), re.M)
        folders = [folder for folder, _ in rows]
        self.assertEqual(sorted(folders), sorted(
            path.parent.name for path in SOURCE.glob("*/CMakeLists.txt")
            if path.parent.name not in ("bench", "packaging", "tests")))
        reach = {}
        for folder, uses in rows:
            # A folder names only those above it, so there is no cycle.
            reach[folder] = {folder}.union(*(reach[used] for used in re.findall(r"\w+", uses)))
            included = {name for file in (SOURCE / folder).rglob("*.[ch]pp")
                        for name in re.findall(r'#include "(\w+)/', file.read_text()) if name in folders}
            self.assertEqual(included - reach[folder], set(), folder)
