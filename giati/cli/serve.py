"""Serve models over HTTP: a page to translate in, POST /translate, and the protocol of LibreTranslate."""

import argparse
import importlib.util
import os

from ..errors import InputError, check_number, missing_extra
from ..locales.tags import language_tag
from ..system.guard import Guard
from ..system.parallel import thread_count
from . import shared

_LARGEST_PORT = 65535


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say which models are served, where, and to whom."""
    parser.add_argument(
        "models",
        metavar="MODEL",
        nargs="+",
        help="files made by giati train; each request's languages choose among them",
    )
    parser.add_argument(
        "--port",
        metavar="N",
        type=int,
        default=8000,
        help="the port to listen on; 0 takes any free one (default: %(default)s)",
    )
    parser.add_argument(
        "--host",
        metavar="H",
        default="127.0.0.1",
        help="the address to listen on (default: %(default)s, which only this machine can reach)",
    )
    parser.add_argument(
        "--allow-host",
        metavar="NAME",
        action="append",
        default=[],
        help="also answer requests for this host name, as is needed behind a proxy",
    )
    parser.add_argument(
        "--queue", metavar="N", type=int, default=64, help="the most requests that may wait (default: %(default)s)"
    )
    parser.add_argument(
        "--allow-origin",
        metavar="URL",
        action="append",
        default=[],
        help="let the pages of this site ask for translations (CORS); * allows every site",
    )
    parser.add_argument(
        "--learn", metavar="FILE", help="learn from the translations that users confirm, and keep them in this file"
    )
    parser.add_argument(
        "--api-key",
        metavar="KEY",
        help="with --learn, the key that a user needs to confirm a translation (default: $GIATI_API_KEY)",
    )
    for side in ("source", "target"):
        parser.add_argument(
            f"--{side}-lang", metavar="L", help=f"the {side} language, for models that do not name theirs"
        )
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    """Check the flags, and run the server of `decoding/serving/` until it is stopped."""
    _check_flags(args)
    from ..decoding.serving.access import Access
    from ..decoding.serving.models import ServedModel
    from ..decoding.serving.server import serve
    from ..model import load

    def load_for_serving(path: str) -> ServedModel:
        """Load a model, with its languages. The flags give only those that it does not record."""
        model = load(path)
        recorded_source, recorded_target = model.languages
        source = _standard_tag(recorded_source or args.source_lang)
        target = _standard_tag(recorded_target or args.target_lang)
        return ServedModel(model._translator, source, target, model)

    # A browser sends an origin in lower case, and with no final slash.
    origins = [origin.lower().removesuffix("/") for origin in args.allow_origin]
    api_key = args.api_key or os.environ.get("GIATI_API_KEY") or None
    serve(
        args.models,
        load_for_serving,
        host=args.host,
        port=args.port,
        access=Access(args.allow_host, origins, api_key),
        learn=args.learn,
        threads=thread_count(args.threads),
        room=args.queue,
    )


def _check_flags(args: argparse.Namespace) -> None:
    """Raise an error for a flag that cannot be used, or if the server's libraries are not installed."""
    check_number("--port", args.port, 0, _LARGEST_PORT)
    check_number("--queue", args.queue, 0)
    if not args.host:  # A socket would take that for every address of the machine.
        raise InputError("--host is empty. Give an address of this machine, or leave it out.")
    if not all(map(importlib.util.find_spec, ("fastapi", "python_multipart", "uvicorn"))):
        raise missing_extra("serve", "giati serve")
    if args.learn is not None:
        if args.learn in ("", "-"):
            raise InputError("--learn needs the name of a file, such as confirmed.jsonl.")
        Guard(*args.models).check_file(args.learn)


def _standard_tag(language: str | None) -> str | None:
    """Return a language's code in its standard spelling, such as pt-BR for pt_BR. A missing one stays missing."""
    return language_tag(language) if language else language
