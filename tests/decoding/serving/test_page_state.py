"""The page's state, apart from the DOM. The tests are JavaScript, in `page_state.test.mjs`."""

import subprocess
from pathlib import Path

import pytest


def test_the_pages_state_passes_its_tests():
    # Playwright brings its own Node.js, so none has to be installed.
    driver = Path(pytest.importorskip("playwright").__file__).with_name("driver")
    (node,) = driver.glob("node*")
    done = subprocess.run([node, Path(__file__).with_name("page_state.test.mjs")], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
