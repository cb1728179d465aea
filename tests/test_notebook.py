"""The notebook runs in IPython, and shows what its text says that it does."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
CELLS = json.loads((ROOT / "examples/method.ipynb").read_text("utf-8"))["cells"]
CODE_CELLS = [cell for cell in CELLS if cell["cell_type"] == "code"]
# Runs the cells on standard input, and prints for each what it printed and the HTML of its value. IPython changes the
# interpreter that it runs in, so it gets one of its own.
RUNNER = """
import json, sys
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

shell = InteractiveShell.instance()
shown = []
for source in json.load(sys.stdin):
    with capture_output() as captured:
        result = shell.run_cell(source)
    result.raise_error()
    formats, _ = shell.display_formatter.format(result.result)
    shown.append(captured.stdout + formats.get("text/html", ""))
print(json.dumps(shown))
"""


def test_the_notebook_is_stored_without_outputs():
    assert [cell["outputs"] for cell in CODE_CELLS] == [[]] * len(CODE_CELLS)


def test_the_notebook_runs_from_links_to_a_composed_rule(tmp_path, monkeypatch):
    pytest.importorskip("IPython")
    pytest.importorskip("pynini")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    sources = json.dumps(["".join(cell["source"]) for cell in CODE_CELLS])
    done = subprocess.run([sys.executable, "-c", RUNNER], cwd=ROOT, input=sources, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    _, strings, textbook, transducer, unseen, smoothed, trellis, narrow, wrong, mended = json.loads(done.stdout)
    assert "<svg" in strings
    assert "(camera, ε) 0.67" in textbook
    assert "camera : ε / 0.41" in transducer
    assert unseen.startswith("the double room\n('the automaton has no path")
    assert "back off" in smoothed
    assert "2 kept, 0 cut" in trellis
    assert narrow.startswith("a new key\n")
    assert "Best: a key new" in narrow
    assert wrong == "a elevator\n"
    assert mended == "un ascensore -> an elevator\nuna camera nuova -> a new room\n"
