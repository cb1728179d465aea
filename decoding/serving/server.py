"""Running the server: opening its port, loading its models, and answering until Ctrl-C."""

import errno
import functools
import ipaddress
import logging
import re
import socket
import sys
import threading
from collections.abc import Callable, Collection, Sequence

import uvicorn
from starlette.types import ASGIApp

from ...errors import InputError
from ...system.interrupts import leave_to_caller
from .access import Access
from .app import make_app
from .journal import Journal
from .models import ServedModel, ServedModels
from .translating import explain_text, translate_text
from .work import Client, WorkQueue

_log = logging.getLogger("giati")

# How long running requests are given to finish after Ctrl-C.
_SECONDS_TO_FINISH = 3
# How long a thread may keep Python's lock. A request waits this long, many times over, while another one is busy.
_SWITCH_SECONDS = 0.002
# What a user may write around a host name, as in "https://example.org:8000/".
_AROUND_HOST_NAME = re.compile(
    r"""
      ^\w+://                # the scheme
    | (?<=[^:]) :\d+ /? $    # the port, but not the end of an IPv6 address such as ::1
    | /$                     # a final slash
    """,
    re.VERBOSE,
)


def _listen(host: str, port: int) -> socket.socket:
    """Return a socket that listens on a port, or raise an `InputError` that says what to change."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
        # Connections inherit this. Without it, each answer on a kept-alive one waits 40 ms for an acknowledgement.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    except (OSError, TypeError, UnicodeError) as error:  # The last two come from a malformed host name.
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            message = f"port {port} is taken. Choose another with --port, or any free one with --port 0."
            raise InputError(message) from None
        remedy = "Choose a --port above 1023." if code == errno.EACCES else "Give --host an address of this machine."
        raise InputError(f"cannot listen on {host!r}, port {port}: {error}. {remedy}") from None


def _is_reachable_from_outside(listener: socket.socket) -> bool:
    address = listener.getsockname()[0]
    return not ipaddress.ip_address(address).is_loopback


def _announce(listener: socket.socket) -> None:
    """Log the address of the server."""
    address, port, *_ = listener.getsockname()
    if _is_reachable_from_outside(listener):
        _log.warning("warning: other machines can reach this server, and translating asks for no password")
    url_host = f"[{address}]" if ":" in address else address
    _log.info("serving on http://%s:%d/ (Ctrl-C stops)", url_host, port)


def _allowed_hosts(listener: socket.socket, host: str, named_hosts: Collection[str]) -> set[str]:
    """Return the host names to answer to: the server's own, and those that the user has named.

    A server that other machines can reach has names that it cannot know. So it answers to any, unless some are named.
    """
    if _is_reachable_from_outside(listener) and not named_hosts:
        return {"*"}
    address = listener.getsockname()[0]
    return {_AROUND_HOST_NAME.sub("", name.lower()).strip("[]") for name in (host, address, *named_hosts)}


def _load_and_warm_up(load: Callable[[str], ServedModel], path: str, *, will_learn: bool) -> ServedModel:
    """Load a model and use it once, so that no request has to wait for its compiled search code to load."""
    model = load(path)
    # The text does not matter. A `Client` without a pool of threads runs its searches at once, on this thread.
    translate_text(model, "a", Client())
    explain_text(model, "a", Client())
    if will_learn:
        model.after_learning([("a", "a")])  # This also refuses, from the start, a model that cannot learn.
    return model


def _run_until_interrupted(app: ASGIApp, listener: socket.socket) -> None:
    """Answer requests until a signal comes, and then let those that are running finish."""
    config = uvicorn.Config(
        app,
        loop="asyncio",  # uvloop would take the descriptor on which interrupts.py hears signals.
        log_level="warning",
        lifespan="off",
        ws="none",
        server_header=False,
        timeout_graceful_shutdown=_SECONDS_TO_FINISH,
    )
    server = uvicorn.Server(config)

    def stop_server(*_: object) -> None:
        server.should_exit = True

    # From here on, Ctrl-C and SIGTERM call this function, and do not end the process at once.
    leave_to_caller(stop_server)
    _announce(listener)
    server.run([listener])


def serve(
    paths: Sequence[str],
    load: Callable[[str], ServedModel],
    *,
    host: str,
    port: int,
    access: Access,
    learn: str | None,
    threads: int,
    room: int,
) -> None:
    """Serve the models at `paths`, each opened by `load`, until the process is interrupted.

    `learn` is the file for the pairs that users confirm, or None to refuse those. `threads` requests are searched at
    once, and `room` more may wait.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    # The port is opened first, so that a user is told that it is taken before waiting for the models.
    with _listen(host, port) as listener:
        if learn and access.key is None and _is_reachable_from_outside(listener):
            raise InputError("Other machines could write to the file of --learn. Give --api-key, or leave --host out.")
        journal = Journal(learn) if learn else None
        models = ServedModels(paths, functools.partial(_load_and_warm_up, load, will_learn=bool(learn)), journal)
        queue = WorkQueue(threads, room)
        stop_watching = threading.Event()
        threading.Thread(target=models.watch, args=(stop_watching,), daemon=True).start()

        access = access._replace(hosts=_allowed_hosts(listener, host, access.hosts))
        _run_until_interrupted(make_app(models, queue, access), listener)
        stop_watching.set()
        queue.close()
