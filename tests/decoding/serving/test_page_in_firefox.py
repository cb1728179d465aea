"""The page's main flow in Firefox.

Playwright drives only its own build of Firefox, so this test speaks Marionette, a protocol that Firefox has built in.
"""

import json
import os
import socket
import subprocess
import time

import pytest

TEXT = "El camarero compró una maleta blanca. Ana perdió la maleta."
CORRECTED = "The waiter bought a white valise."
TIMEOUT_SECONDS = 60
# WebDriver's codes for keys. Ctrl stays down for the rest of the keys that are sent with it.
ENTER = "\ue007"
CTRL = "\ue009"
# Marionette takes any free port, and Firefox reaches nothing but the test's server, which needs no name looked up.
PREFERENCES = {
    "marionette.port": 0,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "messaging-system.rsexperimentloader.enabled": False,
    "app.shield.optoutstudies.enabled": False,
    "nimbus.rollouts.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


class Firefox:
    """A session of Marionette. Each message is its length, a colon, and JSON."""

    def __init__(self, stream):
        self._stream = stream
        self._receive()  # Firefox greets first.
        self.command("NewSession")
        self.command("SetTimeouts", implicit=1000 * TIMEOUT_SECONDS)

    def _receive(self):
        length = b""
        while (byte := self._stream.read(1)).isdigit():
            length += byte
        return json.loads(self._stream.read(int(length)))

    def command(self, name, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{name}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._receive()
        assert error is None
        return result

    def wait_for(self, xpath):
        """Wait until the page has such an element, and return its handle."""
        (handle,) = self.command("FindElement", using="xpath", value=xpath)["value"].values()
        return handle

    def click(self, xpath):
        self.command("ElementClick", id=self.wait_for(xpath))

    def type(self, xpath, keys):
        self.command("ElementSendKeys", id=self.wait_for(xpath), text=keys)


def wait_for_port(profile, process):
    """Return the port that a starting Firefox writes into its profile."""
    port_file = profile / "MarionetteActivePort"
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        if port_file.exists() and port_file.read_text():
            return int(port_file.read_text())
        time.sleep(0.05)
    pytest.fail("Firefox did not start.")


@pytest.fixture
def firefox(needs, tmp_path):
    settings = [f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in PREFERENCES.items()]
    (tmp_path / "user.js").write_text("".join(settings))
    command = [needs("firefox-esr"), "--headless", "--marionette", "--no-remote", "--profile", tmp_path]
    with subprocess.Popen(command, env=os.environ | {"HOME": str(tmp_path)}) as process:
        try:
            address = ("127.0.0.1", wait_for_port(tmp_path, process))
            with socket.create_connection(address, 2 * TIMEOUT_SECONDS) as link, link.makefile("rwb") as stream:
                yield Firefox(stream)
        finally:
            process.kill()


def sentence(text):
    return f"//span[@role='button'][.='{text}']"


def test_a_sentence_is_edited_kept_confirmed_and_undone_and_a_swap_is_undone(firefox, teacher, journal_path):
    firefox.command("Navigate", url=str(teacher.base_url))
    firefox.type("//*[@id='source']", TEXT)
    firefox.wait_for(sentence("Ana lost the suitcase."))
    firefox.click(sentence("The waiter bought a white suitcase."))
    firefox.type("//*[@id='edited']", f"{CTRL}a")
    firefox.type("//*[@id='edited']", CORRECTED)

    firefox.command("Refresh")
    firefox.wait_for(sentence(CORRECTED))
    firefox.type("//*[@id='edited']", ENTER)
    firefox.wait_for(sentence("Ana lost the valise."))
    assert CORRECTED in journal_path.read_text("utf-8")

    firefox.click("//*[@id='swap']")
    firefox.wait_for("//*[@id='source'][@lang='en']")
    firefox.type("//*[@id='source']", f"{CTRL}z")
    firefox.wait_for(sentence(CORRECTED))

    firefox.click("//*[@id='undo']")
    firefox.wait_for(sentence("Ana lost the suitcase."))
    assert journal_path.read_text("utf-8") == ""
