"""Installing with pip, into a venv and without a network."""

import os
import shutil
import subprocess
import sys
import time

import pytest

USE = ("import trivet; print(trivet.__file__, round(trivet.Model({'kind': 'queue', "
       "'arrivals': {'rate': 3}, 'service': {'rate': 4}}).solve()['number'].value, 9))")


def run(*command, **more):
    """Outside of make, and without the package that was built for the other tests."""
    kept = {name: value for name, value in os.environ.items()
            if name not in ("PYTHONPATH", "BUILD", "MAKEFLAGS") and not name.startswith("GIT_")}
    return subprocess.run(command, env={**kept, **more}, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)


def succeed(*command, **more):
    outcome = run(*command, **more)
    assert outcome.returncode == 0, outcome.stdout
    return outcome.stdout


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    """A repository of the tree as it is now."""
    folder = tmp_path_factory.mktemp("repository")
    git = "git", f"--git-dir={folder}", "-c", "user.name=test", "-c", "user.email=test"
    succeed(*git, "init", "-q", "--bare")
    succeed(*git, "--work-tree=.", "add", "-A")
    succeed(*git, "--work-tree=.", "commit", "-q", "--no-gpg-sign", "--no-verify", "-m", "The tree")
    return f"git+file://{folder}"


@pytest.fixture
def python(tmp_path):
    succeed(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path)
    return tmp_path / "bin" / "python"


INSTALL = "-m", "pip", "install", "--no-build-isolation", "--no-index", "--no-cache-dir"


def assert_works(python):
    place, number = succeed(python, "-c", USE).split()
    assert place.startswith(str(python.parent.parent)) and number == "3.0"


def test_from_a_git_url(url, python, tmp_path):
    """To save compiling twice, the clone links objects that are dated later than its sources."""
    def copy_as_newer(source, target):
        os.utime(shutil.copy(source, target), (time.time() + 3600,) * 2)

    shutil.copytree(os.path.join(os.environ["BUILD"], "obj"), tmp_path / "build" / "obj",
                    ignore=shutil.ignore_patterns("tests", "*.d"), copy_function=copy_as_newer)
    succeed(python, *INSTALL, url, BUILD=str(tmp_path / "build"))
    assert_works(python)


def test_from_a_wheel(python, tmp_path):
    succeed(python, "-m", "pip", "wheel", *INSTALL[3:], "-w", tmp_path, ".",
            BUILD=os.path.relpath(os.environ["BUILD"]))
    wheel, = tmp_path.glob("trivet-*-py3-none-linux_*.whl")
    succeed(python, *INSTALL, wheel)
    assert_works(python)


def test_a_missing_system_package_is_named(url, python, tmp_path):
    outcome = run(python, *INSTALL, url, PKG_CONFIG_LIBDIR=str(tmp_path), PKG_CONFIG_PATH="")
    assert outcome.returncode != 0
    assert "apt-get install liblapacke-dev libgsl-dev" in outcome.stdout
