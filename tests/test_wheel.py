import os
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

ROOT = Path(__file__).parents[1]


def test_a_wheel_runs_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    site = tmp_path / "site"
    ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    assert python("-c", "from tmadsl.ir.resources import shipped; print(shipped('specs'))").startswith(
        str(site)
    )
    python("-m", "tmadsl", "new", "airport")
    assert "no errors" in python("-m", "tmadsl", "check", "airport")
    assert "highs" in python("-m", "tmadsl", "solvers")
    cases = ROOT / "tests" / "cases" / "arlanda"
    python("-m", "tmadsl", "report", cases / "0500.tma", cases / "published-0500.json", "-o", "plan.html")
    assert "ELTOK" in (tmp_path / "plan.html").read_text(encoding="utf-8")
