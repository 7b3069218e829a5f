"""Runs the manual's Python examples. What follows "#> " is a line that the block must print."""

import doctest
import re
import shutil

import pytest

import multistage as ms


@pytest.mark.filterwarnings("ignore::multistage.MultistageWarning")
def test_every_example_runs_as_shown(checkout, tmp_path, monkeypatch, capsys):
    for folder in ("configs", "examples"):
        shutil.copytree(checkout / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    blocks_run = 0
    for page in [checkout / "README.md", *(checkout / "docs").glob("*.md")]:
        session = {}
        for block in re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S):
            exec(compile(block, page, "exec"), session)
            printed = capsys.readouterr().out.splitlines()
            for shown in re.findall(r"^#> (.*)", block, re.M):
                assert shown in printed
            blocks_run += 1
    assert blocks_run > 0


def test_the_packages_own_example():
    failed, attempted = doctest.testmod(ms)
    assert attempted > 0
    assert failed == 0
