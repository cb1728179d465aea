"""Deciding who may send requests to the server, and who may teach its models.

The danger to a server on the user's own machine is a web page from elsewhere, which the user's browser lets send
requests here. Such a request gives itself away by its Host or its Origin header.

To *teach* a model is to send it a sentence with its right translation, which the server saves and uses from then on.
"""

import ipaddress
import re
import secrets
from collections.abc import Collection
from typing import Any, NamedTuple

from fastapi import HTTPException, Request


def _host_name(host: str) -> str:
    """Return a host without its port, its capitals, the brackets of IPv6, or a final dot: "[::1]:80" gives "::1"."""
    without_port = re.sub(r":\d*$", "", host.lower())
    return without_port.strip("[]").removesuffix(".")


def _is_local(name: str) -> bool:
    """Return whether a host name can only mean this machine."""
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name in ("", "localhost") or name.endswith(".localhost")


class Access(NamedTuple):
    """The server's rules of access.

    hosts    the names that it answers to besides the local ones; "*" stands for any
    origins  the sites whose pages may read its answers
    key      what a client must send in order to teach, if anything
    """

    hosts: Collection[str] = ()
    origins: Collection[str] = ()
    key: str | None = None

    def answers_to(self, host: str) -> bool:
        """Return whether a request with this Host header is answered.

        A web page can point a name of its own at this machine (DNS rebinding), but its requests then carry that name.
        """
        name = _host_name(host)
        return _is_local(name) or name in self.hosts or "*" in self.hosts

    def _is_own_page(self, page_host: str, host: str) -> bool:
        """Return whether a page at `page_host` is this server's own, for a request that was sent to `host`.

        A proxy may have changed the latter, so a page under an allowed name counts too. One under a local name does
        not, since it may belong to another program on another port.
        """
        if page_host.lower() == host.lower():
            return True
        page_name = _host_name(page_host)
        return page_name in self.hosts and not _is_local(page_name)

    def check_may_teach(self, request: Request, sent_key: Any) -> None:
        """Raise a 403 unless the sender of a request may teach the models.

        A page of another site never may. Any other sender needs the key if the server has one, and must otherwise have
        reached the server under a local name.
        """
        host = request.headers.get("host", "")
        origin = request.headers.get("origin")
        # A browser says whose page sends a request. A program says nothing, and counts as the server's own page.
        page_host = host if origin is None else origin.partition("://")[2]
        browser_says_foreign = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if browser_says_foreign or not self._is_own_page(page_host, host):
            raise HTTPException(403, "A page of another origin may not teach this server. Use the server's own page.")
        if self.key is None:
            if not (_is_local(_host_name(host)) and _is_local(_host_name(page_host))):
                raise HTTPException(
                    403, "Under this host name, confirming a translation needs a key. Start the server with --api-key."
                )
        elif not secrets.compare_digest(str(sent_key or "").encode(), self.key.encode()):
            raise HTTPException(403, "Invalid API key")  # Clients of LibreTranslate match these very words.
