"""The packages, unpacked elsewhere, and the manual's tutorials run from them."""
import os
import re
import shutil
from pathlib import Path

import numpy as np

from harness import FORMAT_1, SOLVED, SOURCE, CommandTest, finite


class Installing(CommandTest):
    def test_the_tutorials_run_from_the_package_and_the_runtime_comes_apart(self) -> None:
        self.shell("cpack", "--config", SOLVED.parent / "CPackConfig.cmake", "-B", "packages", "-D", "CPACK_DEBIAN_PACKAGE_SHLIBDEPS=OFF")
        packages: dict[str, Path] = {file.name.split("_")[0]: file for file in (self.folder / "packages").glob("*.deb")}
        self.assertEqual(set(packages), {"chladni", "chladni-lv2", "libchladni-dev"})
        for name, file in packages.items():
            self.shell("dpkg-deb", "--extract", file, name)
        self.assertTrue((self.folder / "chladni-lv2/usr/lib/lv2/chladni.lv2/chladni.so").exists())

        surroundings: dict[str, str] = {"PATH": f"{self.folder}/chladni/usr/bin:/usr/bin:/bin", "HOME": str(self.folder)}
        self.assertEqual(self.shell("chladni", "examples", env=surroundings).stdout, f"{self.folder}/chladni/usr/share/chladni/examples\n")
        pages: list[Path] = sorted((SOURCE / "docs/tutorials").glob("*.md"))
        self.assertEqual(len(pages), 5)
        for page in pages:
            commands: str = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.S))
            self.shell("bash", "-euo", "pipefail", "-c", f"mkdir {page.stem}; cd {page.stem}\n{commands}", env=surroundings)
            self.assertIn(" -o ", commands)
            for output in re.findall(r" -o (\S+)", commands):
                self.assertGreater((self.folder / page.stem / output).stat().st_size, 0)

        self.shell("cmake", "-S", SOURCE / "examples/embed", "-B", "embed", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={self.folder}/libchladni-dev/usr")
        self.shell("cmake", "--build", "embed")
        self.assertTrue(finite(np.frombuffer(self.shell("embed/chord", FORMAT_1, text=False).stdout, "f4")).any())

    def test_fetch_content_brings_the_runtime_alone(self) -> None:
        shutil.copytree(SOURCE / "runtime", self.folder / "origin/runtime")
        shutil.copy(SOURCE / "CMakeLists.txt", self.folder / "origin")
        for words in (["init", "-b", "main"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=test", "commit", "-m", "test"]):
            self.shell("git", "-C", "origin", *words, env={**os.environ, "GIT_CONFIG_GLOBAL": os.devnull})
        recipe: str = re.search(r"```cmake\n(.*?)```", (SOURCE / "docs/installing.md").read_text(), re.S)[1]
        shutil.copy(SOURCE / "examples/embed/chord.cpp", self.folder)
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.25)\nproject(synth LANGUAGES CXX)\nadd_executable(synth chord.cpp)\n" + recipe)
        self.shell("cmake", "-B", "build", "-G", "Ninja", f"-DCHLADNI_URL=file://{self.folder}/origin")
        self.shell("cmake", "--build", "build", "-j", 2)
        self.assertTrue(finite(np.frombuffer(self.shell("build/synth", FORMAT_1, text=False).stdout, "f4")).any())

    def test_nothing_is_built_for_this_processor_alone(self) -> None:
        commands: list[str] = re.findall(r'"command": "(.*)"', (SOLVED.parent / "compile_commands.json").read_text())
        self.assertGreater(len(commands), 20)
        self.assertEqual([command for command in commands if re.search(r" -m(arch|avx|fma|sse[34])", command) and "faust_peer" not in command], [])
