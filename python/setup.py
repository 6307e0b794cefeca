"""Builds the C project in the folder above, and bundles it with the package.

CMAKE_ARGS adds options for CMake. EXPTURB_BUILD names a build folder to reuse.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent

# A source distribution holds these parts of the repository, in that folder.
BUNDLE = "project"
PARTS = ("CMakeLists.txt", "phi", "expint", "models", "src", "runs", "scripts/cmake",
         "python/CMakeLists.txt", "python/native", "python/expturb")
ROOT = HERE / BUNDLE if (HERE / BUNDLE).is_dir() else HERE.parent


def project_version() -> str:
    lists = ROOT / "CMakeLists.txt"
    found = lists.is_file() and re.search(r"project\(expturb VERSION (\S+)", lists.read_text())
    if not found:
        sys.exit("expturb builds only inside its repository: pip install PATH/python")
    return found.group(1)


class BuildWithCMake(build_ext):
    def run(self) -> None:
        if self.inplace or getattr(self, "editable_mode", False):
            sys.exit("expturb has no editable install; leave out -e")
        if not shutil.which("cmake"):
            sys.exit("expturb needs cmake and some C libraries; see docs/python.md")
        reused = os.environ.get("EXPTURB_BUILD")
        folder = reused or str(Path(self.build_temp).resolve())
        options = [] if reused else ["-DEXPTURB_TESTS=OFF", "-DEXPTURB_MPI=OFF"]
        options += ["-DEXPTURB_PYTHON=ON", f"-DPython3_EXECUTABLE={sys.executable}"]
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        cores = str(len(os.sched_getaffinity(0)))
        prefix = str(Path(self.build_lib).resolve())
        for arguments in (["-S", str(ROOT), "-B", folder, *options],
                          ["--build", folder, "--target", "python_package", "--parallel", cores],
                          ["--install", folder, "--component", "python", "--prefix", prefix]):
            subprocess.run(["cmake", *arguments], check=True)


class SourceWithProject(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for part in PARTS:
            copy = Path(base_dir, BUNDLE, part)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if (ROOT / part).is_dir():
                shutil.copytree(ROOT / part, copy, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy(ROOT / part, copy)


setup(version=project_version(), ext_modules=[Extension("expturb._native", [])],
      cmdclass={"build_ext": BuildWithCMake, "sdist": SourceWithProject})
