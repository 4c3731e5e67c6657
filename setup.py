"""Builds libtrivet with the Makefile, and puts it inside the Python package."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    try:
        from wheel.bdist_wheel import bdist_wheel
    except ImportError:
        raise SystemExit("Building Trivet needs Python's wheel. On Debian, install python3-wheel, "
                         "and make the venv with --system-site-packages.")

VERSION = re.search(r"^VERSION := (.*)", Path("Makefile").read_text(), re.MULTILINE)[1]


class BuildLibrary(build_ext):
    def get_ext_filename(self, name):
        return name.replace(".", os.sep) + ".so"

    def run(self):
        if not shutil.which("make"):
            raise SystemExit("Building Trivet needs make. On Debian: sudo apt-get install make")
        super().run()

    def build_extension(self, extension):
        folder = os.environ.get("BUILD", "build")
        library = f"{folder}/libtrivet.so.{VERSION}"
        for target in "check-deps", library:
            if subprocess.call(["make", "-s", f"-j{os.cpu_count()}", f"BUILD={folder}", target]):
                raise SystemExit("Trivet's library could not be built, for the reason above.")
        path = Path(self.get_ext_fullpath(extension.name))
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(library, path)


class PlatformWheel(bdist_wheel):
    def get_tag(self):
        """ctypes loads the library, so one wheel serves every version of Python."""
        return "py3", "none", super().get_tag()[2]


setup(
    version=VERSION,
    package_dir={"": "python"},
    packages=["trivet"],
    package_data={"trivet": ["py.typed"]},
    ext_modules=[Extension("trivet.libtrivet", sources=[])],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": PlatformWheel},
)
