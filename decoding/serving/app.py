"""The routes."""

import functools
import math
from collections.abc import Awaitable, Callable
from importlib import resources
from typing import Any, TypeVar

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ... import __version__
from ...errors import GiatiError, InputError
from ..explaining.explanation import explain
from ..explaining.views import explanation_html
from ..requests import Search
from . import bodies, files, languages, libretranslate
from .access import Access
from .bodies import Answer, Explained, Health, Problem, Text
from .descriptions import Offered, frontend_settings, offered
from .files import Downloads, FileAnswer
from .languages import Detected, Language
from .libretranslate import Direction, Order, Query, Suggestion, Translated
from .models import Models, Served
from .review import Review, reviewed
from .work import Client, WorkQueue

T = TypeVar("T")
_LOCAL_ONLY = Access()
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"no-referrer"),
]
_ASSETS = ("index.html", "page.css", "explanation.css", "page.js", "server.js", "icon.svg")
_MEDIA = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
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
    translator = model.translator
    line = "".join(lines)
    found = client.in_turn(lambda: explain(translator, line, Search()))
    graph = client.in_turn(lambda: translator.graph(line, Search(), math.inf))
    return Explained(text=found.text, explanation=found.as_dict(), html=explanation_html(found, graph))


def _guarded(app: ASGIApp, access: Access) -> ASGIApp:
    async def wrapped(scope: Scope, receive: Receive, send: Send) -> None:
        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        if access.answers_to(dict(scope["headers"]).get(b"host", b"").decode("latin-1")):
            return await app(scope, receive, sending)
        refusal = "This server answers only to local names. Behind a proxy, start it with --allow-host NAME."
        await JSONResponse({"error": refusal}, 403)(scope, receive, sending)

    return wrapped


async def _problem(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    return JSONResponse({"error": str(error)}, 422 if isinstance(error, InputError) else 500)


def _asset(name: str) -> Callable[[], Awaitable[Response]]:
    content = resources.files(__package__).joinpath("page", name).read_bytes()

    async def route() -> Response:
        return Response(content, media_type=_MEDIA[name.rpartition(".")[2]])

    return route


def _number(request: Request, models: Models) -> int | None:
    """That of the model which the address names, if it names one."""
    given = request.query_params.get("model")
    if given not in (None, *map(str, range(len(models.current)))):
        raise HTTPException(400, f"model takes a number from 0 to {len(models.current) - 1}, as /models lists them.")
    return None if given is None else int(given)


async def _as_libretranslate(answer: Awaitable[T]) -> T:
    """It has one status for all bad input."""
    try:
        return await answer
    except InputError as error:
        raise HTTPException(400, str(error)) from None


def _add_own_routes(app: FastAPI, models: Models, queue: WorkQueue, access: Access) -> None:
    async def on_text(request: Request, work: Callable[[Served, str, Client], T], fields: Any) -> T:
        model = models.current[_number(request, models) or 0]
        return await queue.run(request, functools.partial(work, model, bodies.text_of(fields)))

    @app.post("/translate", operation_id="translate", response_model_exclude_none=True, **_taking(Text, Order))
    async def translate(request: Request) -> Answer | Translated:
        """Translate each line of `text`, or `q` as LibreTranslate does."""
        if not bodies.is_libretranslate(fields := await bodies.fields_of(request)):
            return await on_text(request, translated, fields)
        work = functools.partial(libretranslate.translated, list(models.current), libretranslate.parsed(Order, fields))
        return await _as_libretranslate(queue.run(request, work))

    @app.post("/explain", operation_id="explain", **_taking(Text))
    async def explain_line(request: Request) -> Explained:
        """Translate one line, and say why."""
        return await on_text(request, explained, await bodies.fields_of(request))

    @app.post("/review", operation_id="review", **_taking(Text))
    async def review(request: Request) -> Review:
        """Translate each line of `text` sentence by sentence, with the doubts marked."""
        return await on_text(request, reviewed, await bodies.fields_of(request))

    @app.get("/models", operation_id="models")
    async def list_models() -> Offered:
        """The models, in the order of the numbers that `?model=` takes."""
        return offered(models, access)

    @app.get("/health", operation_id="health")
    async def health() -> Health:
        """Answers once the model is loaded."""
        return Health(status="ok")


def _add_languages(app: FastAPI, models: Models, queue: WorkQueue, access: Access) -> None:
    @app.post("/detect", operation_id="detect", **_taking(Query))
    async def detect(request: Request) -> list[Detected]:
        """The models' languages, the likeliest first."""
        text = " ".join(libretranslate.texts_of(libretranslate.parsed(Query, await bodies.fields_of(request))))
        return await queue.run(request, lambda _: languages.detected(list(models.current), text))

    @app.post("/languages", include_in_schema=False)  # Older clients ask in this way.
    @app.get("/languages", operation_id="languages")
    async def list_languages() -> list[Language]:
        """Each language, with those that it is translated into."""
        return languages.listed(models.current)

    @app.get("/frontend/settings", operation_id="settings")
    async def settings() -> dict[str, Any]:
        """What a front end of LibreTranslate may offer."""
        return frontend_settings(models, access)

    @app.get("/spec", include_in_schema=False)
    async def spec() -> dict[str, Any]:
        """GNOME Dialect takes a server only if this has the protocol's name as its title."""
        info = {"title": "LibreTranslate", "description": "The protocol of LibreTranslate, served by giati."}
        return app.openapi() | {"info": app.openapi()["info"] | info}


def _add_files_and_suggestions(app: FastAPI, models: Models, queue: WorkQueue, access: Access) -> None:
    downloads = Downloads()

    @app.post("/translate_file", operation_id="translate_file")
    async def translate_file(request: Request) -> FileAnswer:
        """Translate the `file` of a multipart form, from `source` to `target`."""
        fields = await bodies.upload_of(request)
        number = _number(request, models)
        direction = libretranslate.parsed(Direction, fields)
        current = list(models.current)

        def work(client: Client) -> FileAnswer:
            language = None if direction.target == languages.UNKNOWN else direction.target
            document, codec = files.opened(fields["file"], language)
            own = libretranslate.chosen(current, direction, files.sample_of(document)) if number is None else number
            return downloads.translated(current[own], document, codec, str(request.base_url), client)

        return await _as_libretranslate(queue.run(request, work))

    @app.get("/download_file/{token}", operation_id="download_file")
    async def download_file(token: str) -> Response:
        """A translated file, for a short time."""
        return downloads.response(token)

    @app.post("/suggest", operation_id="suggest", **_taking(Suggestion))
    async def suggest(request: Request) -> dict[str, bool]:
        """With --learn, save the pair and learn it."""
        if not models.journal:
            raise HTTPException(403, "Suggestions are disabled on this server. Start it with --learn FILE.")
        fields = await bodies.fields_of(request)
        number = _number(request, models)
        given = libretranslate.parsed(Suggestion, fields)
        access.check_writer(request, fields.get("api_key"))

        def work(client: Client) -> None:
            own = libretranslate.chosen(models.current, given, given.q) if number is None else number
            models.learn(own, given.pairs())

        await _as_libretranslate(queue.run(request, work))
        return {"success": True}


def make_app(models: Models, queue: WorkQueue, access: Access = _LOCAL_ONLY) -> ASGIApp:
    """The searches run in `queue`, so the other routes answer while it is busy."""
    handlers: Any = {HTTPException: _problem, GiatiError: _problem}
    app = FastAPI(title="giati", version=__version__, docs_url=None, redoc_url=None, exception_handlers=handlers)
    for add in (_add_own_routes, _add_languages, _add_files_and_suggestions):
        add(app, models, queue, access)
    for name in _ASSETS:
        path = "/" + name.removeprefix("index.html")
        app.add_api_route(path, _asset(name), methods=["GET", "HEAD"], include_in_schema=False)
    if access.origins:
        app.add_middleware(
            CORSMiddleware, allow_origins=list(access.origins), allow_methods=["GET", "POST"], allow_headers=["*"]
        )
    return _guarded(app, access)
