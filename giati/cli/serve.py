"""Serve a model over HTTP: a page that explains translations, and POST /translate {"text": ...}."""

import argparse
import importlib.util

from ..errors import InputError, check_number, missing_extra
from ..system.parallel import thread_count
from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    parser.add_argument("--port", metavar="N", type=int, default=8000, help="0 is any free one (default: %(default)s)")
    parser.add_argument("--host", metavar="H", default="127.0.0.1", help="default: %(default)s, this machine only")
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    check_number("--port", args.port, 0, 65535)
    if not args.host:
        raise InputError("--host is empty. Give an address of this machine, or leave it out.")
    if not all(map(importlib.util.find_spec, ("fastapi", "uvicorn"))):
        raise missing_extra("serve", "giati serve")
    from ..decoding.serving.server import serve
    from ..model import load

    serve(load(args.model)._translator, args.host, args.port, thread_count(args.threads))
