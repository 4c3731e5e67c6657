"""The manual's Python, run as it stands."""

import os
import re
import subprocess
import sys
from pathlib import Path


def blocks(page, language):
    return re.findall(f"(?ms)^```{language}\n(.*?)^```", Path("docs", page).read_text())


def test_the_reference_runs(tmp_path, monkeypatch):
    code, = blocks("reference/python.md", "python")
    (tmp_path / "shop.yaml").write_text(Path("data/models/workshop.yaml").read_text())
    monkeypatch.chdir(tmp_path)
    exec(code, {})


def test_the_tutorial_passes_and_then_finds_the_fault(tmp_path):
    simulator, test = blocks("tutorials/simpy.md", "python")
    shown, = blocks("tutorials/simpy.md", "text")
    assert len(test.splitlines()) < 10
    (tmp_path / "test_bank.py").write_text(test)

    def run_pytest(simulator):
        (tmp_path / "bank.py").write_text(simulator)
        return subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, text=True,
                              capture_output=True, env={**os.environ, "COLUMNS": "200"}).stdout

    assert "1 passed" in run_pytest(simulator)
    output = run_pytest(simulator.replace("expovariate(1 / 1.2)", "expovariate(1.2)"))
    assert "1 failed" in output
    for line in shown.splitlines():
        assert line == "..." or line in output, output
