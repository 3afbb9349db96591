"""The runtime, built and installed alone, and used from outside the tree."""
import os
import shutil
from pathlib import Path

import numpy as np

from harness import GRAND, SOURCE, CommandTest, assert_allclose, assert_array_equal, peak_hz


class Embedding(CommandTest):
    def build(self, name: str, *options: str) -> None:
        self.shell("cmake", "-S", name, "-B", f"{name}-build", "-G", "Ninja", *options)
        self.shell("cmake", "--build", f"{name}-build", "-j", 2)

    def test_the_installed_runtime_plays_from_cmake_and_from_pkg_config(self) -> None:
        shutil.copytree(SOURCE / "runtime", self.folder / "runtime")
        shutil.copytree(SOURCE / "examples/embed", self.folder / "embed")
        self.build("runtime", "-DCMAKE_INSTALL_LIBDIR=lib")
        self.shell("cmake", "--install", "runtime-build", "--prefix", "prefix", "--strip")
        libraries: Path = self.folder / "prefix/lib"
        self.assertLess(sum(file.stat().st_size for file in libraries.glob("*.so")), 1_000_000)
        self.assertNotRegex(self.shell("ldd", libraries / "libchladni_runtime.so").stdout, "deal|gmsh|mpi|fftw|not found")
        self.assertNotIn("hdf5", self.shell("ldd", libraries / "libchladni_core.so").stdout)

        self.build("embed", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix")
        flags: list[str] = self.shell("pkg-config", "--cflags", "--libs", "chladni",
                                      env={**os.environ, "PKG_CONFIG_PATH": str(libraries / "pkgconfig")}).stdout.split()
        self.shell("cc", "-std=c99", "-Wall", "-Werror", "embed/chord.c", *flags, f"-Wl,-rpath,{libraries}", "-o", "chord")
        from_cpp, from_c = (np.frombuffer(self.shell(program, GRAND, text=False).stdout, "f4")
                            for program in ("embed-build/chord", "./chord"))
        assert_array_equal(from_cpp, from_c)
        assert_allclose(peak_hz(from_c, 392), 392, 2e-3)
        self.assertIn("none.h5", self.shell("./chord", "none.h5", code=2).stderr)
