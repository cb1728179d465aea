"""Listening on a port until Ctrl-C."""

import contextlib
import errno
import ipaddress
import logging
import socket
from concurrent.futures import ThreadPoolExecutor

import uvicorn

from ...errors import InputError
from ..translator import Translator
from .app import explained, make_app, translated

_log = logging.getLogger("giati")
_SECONDS_TO_FINISH = 3


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError, UnicodeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            raise InputError(
                f"port {port} is taken. Choose another with --port, or any free one with --port 0."
            ) from None
        remedy = "Choose a --port above 1023." if code == errno.EACCES else "Give --host an address of this machine."
        raise InputError(f"cannot listen on {host!r}, port {port}: {error}. {remedy}") from None


def _announce(listener: socket.socket) -> None:
    host, port = listener.getsockname()[:2]
    if not ipaddress.ip_address(host).is_loopback:
        _log.warning("warning: other machines can reach this server, and it asks for no password")
    _log.info("serving on http://%s:%d/ (Ctrl-C stops)", f"[{host}]" if ":" in host else host, port)


def serve(translator: Translator, host: str, port: int, threads: int) -> None:
    with _listen(host, port) as listener:
        for work in (translated, explained):  # So that no request waits for the kernels to load.
            work(translator, "a")
        pool = ThreadPoolExecutor(threads)
        config = uvicorn.Config(
            make_app(translator, pool),
            log_level="warning",
            lifespan="off",
            ws="none",
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        )
        with contextlib.suppress(KeyboardInterrupt):
            _announce(listener)
            uvicorn.Server(config).run([listener])
        pool.shutdown(wait=False, cancel_futures=True)
