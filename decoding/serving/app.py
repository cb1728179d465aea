"""The routes."""

import asyncio
import math
from collections.abc import Awaitable, Callable
from concurrent.futures import Executor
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
from ..translator import Translator
from . import bodies
from .bodies import Explained, Health, Problem, Text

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
_PROBLEMS = {400: "The body is not JSON", 413: "The body is over a limit", 422: "The body cannot be translated"}
_TAKES_TEXT: dict[str, Any] = {
    "responses": {status: {"model": Problem, "description": cause} for status, cause in _PROBLEMS.items()},
    "openapi_extra": {
        "requestBody": {"required": True, "content": {"application/json": {"schema": Text.model_json_schema()}}}
    },
}


def translated(translator: Translator, text: str) -> Text:
    lines = []
    results = translator.run(bodies.lines_of(text, bodies.MAX_LINES, bodies.LONGEST_LINE), Search())
    for number, result in enumerate(results, 1):
        if isinstance(result, InputError):
            raise InputError(f"Line {number}: {result}")
        lines.append(result[0].text if result else "")
    return Text(text="\n".join(lines) + "\n" * text.endswith("\n"))


def explained(translator: Translator, text: str) -> Explained:
    line = "".join(bodies.lines_of(text, 1, bodies.LONGEST_EXPLAINED))
    found, graph = explain(translator, line, Search()), translator.graph(line, Search(), math.inf)
    return Explained(text=found.text, explanation=found.as_dict(), html=explanation_html(found, graph))


def _with_headers(app: ASGIApp) -> ASGIApp:
    async def wrapped(scope: Scope, receive: Receive, send: Send) -> None:
        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        await app(scope, receive, sending)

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


def make_app(translator: Translator, pool: Executor) -> ASGIApp:
    """The searches run in `pool`, so the other routes answer while it is busy."""
    handlers: Any = {HTTPException: _problem, InputError: _problem}
    app = FastAPI(title="giati", version=__version__, docs_url=None, redoc_url=None, exception_handlers=handlers)

    async def answer(work: Callable[[Translator, str], Any], request: Request) -> Any:
        try:
            return await asyncio.wrap_future(pool.submit(work, translator, await bodies.text_of(request)))
        except asyncio.CancelledError:
            raise HTTPException(503, "The server is stopping.") from None

    @app.post("/translate", operation_id="translate", **_TAKES_TEXT)
    async def translate(request: Request) -> Text:
        """Translate each line, as `giati decode` does."""
        return await answer(translated, request)

    @app.post("/explain", operation_id="explain", **_TAKES_TEXT)
    async def explain_line(request: Request) -> Explained:
        """Translate one line, and say why."""
        return await answer(explained, request)

    @app.get("/health", operation_id="health")
    async def health() -> Health:
        """Answers once the model is loaded."""
        return Health(status="ok")

    for name in _ASSETS:
        path = "/" + name.removeprefix("index.html")
        app.add_api_route(path, _asset(name), methods=["GET", "HEAD"], include_in_schema=False)
    return _with_headers(app)
