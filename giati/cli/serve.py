"""Serve models over HTTP: a page to translate in, POST /translate, and the protocol of LibreTranslate."""

import argparse
import importlib.util
import os

from ..decoding.requests import check_number
from ..errors import InputError, missing_extra
from ..system.guard import Guard
from ..system.parallel import thread_count
from ..text.languages import language_tag
from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "models", metavar="MODEL", nargs="+", help="files made by giati train; a language pair picks one"
    )
    parser.add_argument("--port", metavar="N", type=int, default=8000, help="0 is any free one (default: %(default)s)")
    parser.add_argument("--host", metavar="H", default="127.0.0.1", help="default: %(default)s, this machine only")
    parser.add_argument(
        "--allow-host", metavar="NAME", action="append", default=[], help="also answer to this name, as behind a proxy"
    )
    parser.add_argument(
        "--queue", metavar="N", type=int, default=64, help="the most requests that may wait (default: %(default)s)"
    )
    parser.add_argument(
        "--allow-origin", metavar="URL", action="append", default=[], help="let this site's pages read; * is any"
    )
    parser.add_argument("--learn", metavar="FILE", help="learn confirmed translations, and keep them in this corpus")
    parser.add_argument("--api-key", metavar="KEY", help="needed to teach with --learn (default: $GIATI_API_KEY)")
    for side in ("source", "target"):
        parser.add_argument(f"--{side}-lang", metavar="L", help=f"the {side} language of models that record none")
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    check_number("--port", args.port, 0, 65535)
    check_number("--queue", args.queue, 0)
    if not args.host:
        raise InputError("--host is empty. Give an address of this machine, or leave it out.")
    if not all(map(importlib.util.find_spec, ("fastapi", "uvicorn"))):
        raise missing_extra("serve", "giati serve")
    from ..decoding.serving.access import Access
    from ..decoding.serving.models import Served
    from ..decoding.serving.server import serve
    from ..model import load

    def served(path: str) -> Served:
        model = load(path)
        given = (args.source_lang, args.target_lang)
        source, target = (own or flag for own, flag in zip(model.languages, given, strict=True))
        return Served(model._translator, source and language_tag(source), target and language_tag(target), model)

    if args.learn is not None:
        if args.learn in ("", "-"):
            raise InputError("--learn needs the name of a file, such as confirmed.jsonl.")
        Guard(*args.models).file(args.learn)
    origins = [origin.lower().removesuffix("/") for origin in args.allow_origin]
    access = Access(args.allow_host, origins, args.api_key or os.environ.get("GIATI_API_KEY") or None)
    options = {"access": access, "learn": args.learn, "threads": thread_count(args.threads), "room": args.queue}
    serve(args.models, served, host=args.host, port=args.port, **options)
