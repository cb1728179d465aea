"""A signal ends the command line at once, and leaves no temporary file."""

import os
import signal

import pytest
from subprocesses import run_python


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])
def test_a_signal_that_comes_during_a_finaliser_ends_the_program_and_its_files(tmp_path, number):
    """Python prints and forgets an exception that is raised there, KeyboardInterrupt included."""
    script = f"""
import os, signal, time
from giati import cli
from giati.system.files import atomic_output
from giati.system.interrupts import temporary_folder

class Signalling:
    def __del__(self):
        os.kill(os.getpid(), {number})
        time.sleep(0.01)

def run(arguments):
    with atomic_output("model"), temporary_folder("a") as folder, open(os.path.join(folder, "a"), "w"):
        Signalling()
        time.sleep(20)
    return 0

signal.signal(signal.SIGINT, signal.default_int_handler)
cli.run = run
cli.main()
"""
    done = run_python(script, tmp_path)
    assert done.returncode == 130
    assert done.stderr == "giati: interrupted\n"
    assert os.listdir(tmp_path) == []
