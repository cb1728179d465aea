"""Listening on a port until Ctrl-C."""

import errno
import ipaddress
import logging
import re
import socket
import sys
import threading
from collections.abc import Callable, Collection, Sequence

import uvicorn

from ...errors import InputError
from ...system.interrupts import leave_to_caller
from .access import Access
from .app import explained, make_app, translated
from .journal import Journal
from .models import Models, Served
from .work import Client, WorkQueue

_log = logging.getLogger("giati")
_SECONDS_TO_FINISH = 3
_SWITCH_SECONDS = 0.002  # A request waits this long for Python's lock, many times over, while another one is busy.


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        # Connections inherit it. Without it, each answer on a kept-alive one waits 40 ms for an acknowledgement.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    except (OSError, TypeError, UnicodeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            raise InputError(
                f"port {port} is taken. Choose another with --port, or any free one with --port 0."
            ) from None
        remedy = "Choose a --port above 1023." if code == errno.EACCES else "Give --host an address of this machine."
        raise InputError(f"cannot listen on {host!r}, port {port}: {error}. {remedy}") from None


def _is_open(listener: socket.socket) -> bool:
    """Whether other machines can reach it."""
    return not ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def _announce(listener: socket.socket) -> None:
    host, port = listener.getsockname()[:2]
    if _is_open(listener):
        _log.warning("warning: other machines can reach this server, and translating asks for no password")
    _log.info("serving on http://%s:%d/ (Ctrl-C stops)", f"[{host}]" if ":" in host else host, port)


def _allowed_hosts(listener: socket.socket, host: str, named: Collection[str]) -> set[str]:
    """A server that other machines can reach has names that it cannot know, unless some are given."""
    address = listener.getsockname()[0]
    if _is_open(listener) and not named:
        return {"*"}
    return {re.sub(r"^\w+://|(?<=[^:]):\d+/?$|/$", "", name.lower()).strip("[]") for name in (host, address, *named)}


def serve(
    paths: Sequence[str],
    load: Callable[[str], Served],
    *,
    host: str,
    port: int,
    access: Access,
    learn: str | None,
    threads: int,
    room: int,
) -> None:
    def ready(path: str) -> Served:
        model = load(path)
        for work in (translated, explained):  # So that no request waits for the kernels to load.
            work(model, "a", Client())
        if learn:  # Nor for those of learning, and a model that cannot learn is refused now.
            model.taught([("a", "a")])
        return model

    sys.setswitchinterval(_SWITCH_SECONDS)
    with _listen(host, port) as listener:
        if learn and access.key is None and _is_open(listener):
            raise InputError("Other machines could write to the file of --learn. Give --api-key, or leave --host out.")
        models = Models(paths, ready, Journal(learn) if learn else None)
        queue = WorkQueue(threads, room)
        stop = threading.Event()
        threading.Thread(target=models.watch, args=(stop,), daemon=True).start()
        config = uvicorn.Config(
            make_app(models, queue, access._replace(hosts=_allowed_hosts(listener, host, access.hosts))),
            loop="asyncio",  # uvloop would take the descriptor on which interrupts.py hears signals.
            log_level="warning",
            lifespan="off",
            ws="none",
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        )
        server = uvicorn.Server(config)
        leave_to_caller(lambda *_: setattr(server, "should_exit", True))
        _announce(listener)
        server.run([listener])
        stop.set()
        queue.close()
