"""Who may ask, and who may write: host names, the origins of pages, and the key."""

import ipaddress
import re
import secrets
from collections.abc import Collection
from typing import Any, NamedTuple

from fastapi import HTTPException, Request


def name_of(host: str) -> str:
    return re.sub(r":\d*$", "", host.lower()).strip("[]").removesuffix(".")


def is_local(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name in ("", "localhost") or name.endswith(".localhost")


class Access(NamedTuple):
    """The `hosts` to answer to beside local names, the `origins` whose pages may read, and the `key` for writing."""

    hosts: Collection[str] = ()
    origins: Collection[str] = ()
    key: str | None = None

    def answers_to(self, host: str) -> bool:
        """A web page can point a name of its own at this machine, but its requests then carry that name."""
        return is_local(name := name_of(host)) or name in self.hosts or "*" in self.hosts

    def check_writer(self, request: Request, given: Any) -> None:
        """A browser says whose page sends a request, and a program says nothing. A proxy may change the host."""
        host = request.headers.get("host", "")
        origin = request.headers.get("origin")
        page = host if origin is None else origin.partition("://")[2]
        is_own = page.lower() == host.lower() or (name_of(page) in self.hosts and not is_local(name_of(page)))
        if not is_own or request.headers.get("sec-fetch-site") in ("cross-site", "same-site"):
            raise HTTPException(403, "A page of another origin may not teach this server. Use the server's own page.")
        if self.key is None and not (is_local(name_of(host)) and is_local(name_of(page))):
            raise HTTPException(403, "Under this host name, teaching needs a key. Start the server with --api-key.")
        if self.key is not None and not secrets.compare_digest(str(given or "").encode(), self.key.encode()):
            raise HTTPException(403, "Invalid API key")  # Clients match these very words.
