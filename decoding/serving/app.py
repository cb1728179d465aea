"""Assembling the web application: its routes, the files of its page, its form of errors, and its security headers."""

from collections.abc import Awaitable, Callable
from importlib import resources
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ... import __version__
from ...errors import GiatiError, InputError
from .access import Access
from .models import ServedModels
from .routes import add_routes
from .work import WorkQueue

_LOCAL_ONLY = Access()
# The page may load and call nothing but this server, and no other page may frame it.
_CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# These are added to every response.
_SECURITY_HEADERS = [
    (b"content-security-policy", _CONTENT_SECURITY_POLICY.encode()),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"no-referrer"),
]
# The files in the folder `page`, with their media types.
_PAGE_FILES = {
    "index.html": "text/html",
    "page.css": "text/css",
    "explanation.css": "text/css",
    "page.js": "text/javascript",
    "server.js": "text/javascript",
    "icon.svg": "image/svg+xml",
}


def _with_security(app: ASGIApp, access: Access) -> ASGIApp:
    """Wrap an application so that it refuses unknown host names, and sends the security headers with every response."""

    async def secured_app(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_SECURITY_HEADERS]
            await send(message)

        host = dict(scope["headers"]).get(b"host", b"").decode("latin-1")
        if access.answers_to(host):
            await app(scope, receive, send_with_headers)
        else:
            reason = "This server answers only to local names. Behind a proxy, start it with --allow-host NAME."
            refusal = JSONResponse({"error": reason}, 403)
            await refusal(scope, receive, send_with_headers)

    return secured_app


async def _error_response(request: Request, error: Exception) -> Response:
    """Return an error in the one form that all the routes use: {"error": "cause and remedy"}.

    An `InputError` is the sender's fault and gets a 422. Any other error of giati's is the server's, and gets a 500.
    """
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    status = 422 if isinstance(error, InputError) else 500
    return JSONResponse({"error": str(error)}, status)


def _page_file_route(name: str, media_type: str) -> Callable[[], Awaitable[Response]]:
    """Read a file of the page, and return a route that serves it from memory."""
    content = resources.files(__package__).joinpath("page", name).read_bytes()

    async def route() -> Response:
        return Response(content, media_type=media_type)

    return route


def _add_page(app: FastAPI) -> None:
    """Add the routes that serve the page's files, and the scripts in its folder `modules`."""
    options: dict[str, Any] = {"methods": ["GET", "HEAD"], "include_in_schema": False}
    for name, media_type in _PAGE_FILES.items():
        path = "/" if name == "index.html" else f"/{name}"
        app.add_api_route(path, _page_file_route(name, media_type), **options)

    folder = resources.files(__package__).joinpath("page", "modules")
    scripts = {file.name: file.read_bytes() for file in folder.iterdir()}

    async def module(name: str) -> Response:
        if name not in scripts:
            raise HTTPException(404)
        return Response(scripts[name], media_type="text/javascript")

    app.add_api_route("/modules/{name}", module, **options)


def make_app(models: ServedModels, queue: WorkQueue, access: Access = _LOCAL_ONLY) -> ASGIApp:
    """Return the application that serves the models. Searches run in `queue`, so they hold up no other route."""
    handlers: Any = {HTTPException: _error_response, GiatiError: _error_response}
    # FastAPI's pages of documentation are off, since they load their scripts from elsewhere.
    app = FastAPI(title="giati", version=__version__, docs_url=None, redoc_url=None, exception_handlers=handlers)
    add_routes(app, models, queue, access)
    _add_page(app)
    if access.origins:
        app.add_middleware(
            CORSMiddleware, allow_origins=list(access.origins), allow_methods=["GET", "POST"], allow_headers=["*"]
        )
    return _with_security(app, access)
