import os
import subprocess
import sys

import pytest

from circkit.cli.console import _in_ascii


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_console_without_greek_letters(encoding):
    command = [sys.executable, "-m", "circkit", "reproduce", "2008-rules"]
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    printed = subprocess.check_output(command, env=environment).decode(encoding)
    assert "nu = 0.1, n = 50" in printed and "3.51" in printed


def test_what_is_spelled_out():
    assert "".join(map(_in_ascii, "κ ≤ 10⁶, −é 風")) == r"kappa <= 10^6, -e \u98a8"
