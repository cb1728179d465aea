"""The routes."""

import functools
import ipaddress
import math
import re
from collections.abc import Awaitable, Callable, Collection
from importlib import resources
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ... import __version__
from ...errors import InputError
from ..explaining.explanation import explain
from ..explaining.views import explanation_html
from ..requests import Search
from . import bodies, libretranslate
from .bodies import Answer, Explained, Health, Problem, Text
from .libretranslate import Detected, Language, Order, Query, Translated
from .models import Models, Served
from .work import Client, WorkQueue

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"no-referrer"),
]
_ASSETS = {"index.html": "text/html", "page.css": "text/css", "page.js": "text/javascript", "icon.svg": "image/svg+xml"}
_PROBLEMS = {
    400: "The body is not JSON, or is not a valid request of LibreTranslate",
    413: "The body is over a limit",
    422: "The body cannot be translated",
    503: "The queue is full",
}


def _taking(*kinds: Any) -> dict[str, Any]:
    """The OpenAPI description of a route that reads its own body."""
    schemas = [kind.model_json_schema() for kind in kinds]
    content = {"application/json": {"schema": {"oneOf": schemas} if len(kinds) > 1 else schemas[0]}}
    if kinds[-1] is not Text:
        content |= dict.fromkeys(("application/x-www-form-urlencoded", "multipart/form-data"), {"schema": schemas[-1]})
    return {
        "responses": {status: {"model": Problem, "description": cause} for status, cause in _PROBLEMS.items()},
        "openapi_extra": {"requestBody": {"required": True, "content": content}},
    }


def translated(model: Served, text: str, client: Client) -> Answer:
    return next(libretranslate.translated_lines(model, [text], 1, client))[0]


def explained(model: Served, text: str, client: Client) -> Explained:
    bodies.check_sizes(lines := bodies.lines_of(text), 1, bodies.LONGEST_EXPLAINED)
    translator, line = model.translator, "".join(lines)
    found = client.in_turn(lambda: explain(translator, line, Search()))
    graph = client.in_turn(lambda: translator.graph(line, Search(), math.inf))
    return Explained(text=found.text, explanation=found.as_dict(), html=explanation_html(found, graph))


def _is_allowed(host: str, allowed: Collection[str]) -> bool:
    """A web page can point a name of its own at this machine, but its requests then carry that name."""
    name = re.sub(r":\d*$", "", host.lower()).strip("[]").removesuffix(".")
    try:
        is_local = ipaddress.ip_address(name).is_loopback
    except ValueError:
        is_local = name in ("", "localhost") or name.endswith(".localhost")
    return is_local or name in allowed or "*" in allowed


def _guarded(app: ASGIApp, hosts: Collection[str]) -> ASGIApp:
    async def wrapped(scope: Scope, receive: Receive, send: Send) -> None:
        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        if _is_allowed(dict(scope["headers"]).get(b"host", b"").decode("latin-1"), hosts):
            return await app(scope, receive, sending)
        refusal = "This server answers only to local names. Behind a proxy, start it with --allow-host NAME."
        await JSONResponse({"error": refusal}, 403)(scope, receive, sending)

    return wrapped


async def _problem(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    return JSONResponse({"error": str(error)}, 422)


def _asset(name: str) -> Callable[[], Awaitable[Response]]:
    content = resources.files(__package__).joinpath("page", name).read_bytes()

    async def route() -> Response:
        return Response(content, media_type=_ASSETS[name])

    return route


def make_app(models: Models, queue: WorkQueue, hosts: Collection[str] = ()) -> ASGIApp:
    """The searches run in `queue`, so the other routes answer while it is busy. `hosts` are names to answer to."""
    handlers: Any = {HTTPException: _problem, InputError: _problem}
    app = FastAPI(title="giati", version=__version__, docs_url=None, redoc_url=None, exception_handlers=handlers)

    @app.post("/translate", operation_id="translate", response_model_exclude_none=True, **_taking(Text, Order))
    async def translate(request: Request) -> Answer | Translated:
        """Translate each line of `text` with the first model, or `q` as LibreTranslate does."""
        if not bodies.is_libretranslate(fields := await bodies.fields_of(request)):
            return await queue.run(request, functools.partial(translated, models.current[0], bodies.text_of(fields)))
        order = libretranslate.parsed(Order, fields)
        try:
            return await queue.run(request, functools.partial(libretranslate.translated, list(models.current), order))
        except InputError as error:
            raise HTTPException(400, str(error)) from None

    @app.post("/explain", operation_id="explain", **_taking(Text))
    async def explain_line(request: Request) -> Explained:
        """Translate one line with the first model, and say why."""
        text = bodies.text_of(await bodies.fields_of(request))
        return await queue.run(request, functools.partial(explained, models.current[0], text))

    @app.post("/detect", operation_id="detect", **_taking(Query))
    async def detect(request: Request) -> list[Detected]:
        """The models' source languages, the likeliest first."""
        query = libretranslate.parsed(
            Query, fields if isinstance(fields := await bodies.fields_of(request), dict) else {}
        )
        return await queue.run(request, functools.partial(libretranslate.detected, list(models.current), query))

    @app.post("/languages", include_in_schema=False)  # Older clients ask in this way.
    @app.get("/languages", operation_id="languages")
    async def languages() -> list[Language]:
        """Each language, with those that it is translated into."""
        return libretranslate.languages(models.current)

    @app.get("/health", operation_id="health")
    async def health() -> Health:
        """Answers once the model is loaded."""
        return Health(status="ok")

    for name in _ASSETS:
        path = "/" + name.removeprefix("index.html")
        app.add_api_route(path, _asset(name), methods=["GET", "HEAD"], include_in_schema=False)
    return _guarded(app, hosts)
