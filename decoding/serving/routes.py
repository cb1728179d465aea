"""The server's routes: giati's own, and those of LibreTranslate's protocol. `/translate` serves both.

A route reads its request, hands any slow work to the queue, and returns the outcome. The routes read their own bodies
(see `bodies.py`), since they take more forms than FastAPI would and must bound their size. A route's docstring is its
description in the OpenAPI document.

Slow work is a function that the queue calls on another thread with a `Client`. That object stands for the request's
sender: it runs the searches in turn with those of other requests, and stops them if the sender has gone.

`models.current` lists the latest version of each model. Learning or reloading, on another thread, replaces an element
of that list at any moment. So work that chooses a model and then uses it gets a copy of the list, and sees one version
throughout. A route that reads each model only once needs no copy. `models.journal` is the file in which the sentence
pairs that users confirm are saved, or None if the server was started without --learn.
"""

import functools
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from fastapi import FastAPI, HTTPException, Request, Response
from pydantic import BaseModel, Field

from ...errors import InputError
from . import bodies, files, languages, libretranslate, teaching, uploads
from .access import Access
from .bodies import TextRequest
from .descriptions import ServerDescription, describe_server, frontend_settings, model_ids
from .files import Downloads, UploadResponse
from .languages import DetectedLanguage, ListedLanguage
from .libretranslate_schemas import LanguagePair, LibreRequest, LibreResponse, Suggestion, TextQuery, parse_request
from .models import ServedModel, ServedModels
from .review import AlternativesResponse, ReviewResponse, review_alternatives, review_text
from .teaching import ConfirmedPair, ForgetRequest, ForgetResponse, ListRequest, ListResponse, TeachRequest
from .translating import ExplainResponse, TextResponse, explain_text, translate_text
from .work import Client, WorkQueue

T = TypeVar("T")
Body = TypeVar("Body", bound=teaching.TeacherRequest)

# The errors that the OpenAPI document lists for a route with a body.
_ERROR_DESCRIPTIONS = {
    400: "The body is not JSON, or is not a valid request of LibreTranslate",
    413: "The body is over a limit",
    422: "The body cannot be translated",
    503: "The queue is full",
}
_FORM_MEDIA_TYPES = ("application/x-www-form-urlencoded", "multipart/form-data")


class HealthResponse(BaseModel):
    """The sign that the server is up."""

    status: str


class ErrorResponse(BaseModel):
    """The body of every error."""

    error: str = Field(description="The cause and the remedy.")


def _documented_body(*json_bodies: type[BaseModel], form_body: type[BaseModel] | None = None) -> dict[str, Any]:
    """Return the options of a route that tell OpenAPI which bodies it takes, and which errors it gives."""
    schemas = [body.model_json_schema() for body in json_bodies]
    json_schema = schemas[0] if len(schemas) == 1 else {"oneOf": schemas}
    content = {"application/json": {"schema": json_schema}}
    if form_body is not None:
        for media_type in _FORM_MEDIA_TYPES:
            content[media_type] = {"schema": form_body.model_json_schema()}
    errors = {status: {"model": ErrorResponse, "description": cause} for status, cause in _ERROR_DESCRIPTIONS.items()}
    return {"responses": errors, "openapi_extra": {"requestBody": {"required": True, "content": content}}}


def _requested_model(request: Request, models: ServedModels) -> int | None:
    """Return the number of the model that `?model=` names by its id or its number, or None if it names none."""
    name = request.query_params.get("model")
    if name is None:
        return None
    ids = model_ids(models)
    for number, model_id in enumerate(ids):
        # Comparing strings refuses a sign, a blank and a huge number alike, without converting any.
        if name in (model_id, str(number)):
            return number
    choices = f"a number from 0 to {len(ids) - 1}, or an id, as /models lists them"
    raise HTTPException(400, f"This server has no such model. It has {', '.join(ids)}: model takes {choices}.")


async def _with_libretranslate_errors(response: Awaitable[T]) -> T:
    """Await a response. Bad input gets the status 400, as in LibreTranslate, in place of giati's own 422."""
    try:
        return await response
    except InputError as error:
        raise HTTPException(400, str(error)) from None


def _add_own_routes(app: FastAPI, models: ServedModels, queue: WorkQueue, access: Access) -> None:
    """Add giati's own routes. `/translate` also takes the requests of LibreTranslate."""

    async def run_on_text(request: Request, work: Callable[[ServedModel, str, Client], T], fields: Any) -> T:
        """Queue some work on the `text` of a request, with the model that it names, or else the first."""
        model = models.current[_requested_model(request, models) or 0]
        return await queue.run(request, functools.partial(work, model, bodies.text_field(fields)))

    @app.post(
        "/translate",
        operation_id="translate",
        response_model_exclude_none=True,
        **_documented_body(TextRequest, LibreRequest, form_body=LibreRequest),
    )
    async def translate(request: Request) -> TextResponse | LibreResponse:
        """Translate each line of `text`, or `q` as LibreTranslate does."""
        fields = await bodies.read_fields(request)
        if not bodies.is_libretranslate(fields):
            return await run_on_text(request, translate_text, fields)
        work = functools.partial(libretranslate.translate, list(models.current), parse_request(LibreRequest, fields))
        return await _with_libretranslate_errors(queue.run(request, work))

    @app.post("/explain", operation_id="explain", **_documented_body(TextRequest))
    async def explain_line(request: Request) -> ExplainResponse:
        """Translate one line, and say why."""
        return await run_on_text(request, explain_text, await bodies.read_fields(request))

    @app.post("/review", operation_id="review", **_documented_body(TextRequest))
    async def review(request: Request) -> ReviewResponse:
        """Translate each line of `text` sentence by sentence, with the doubts marked."""
        return await run_on_text(request, review_text, await bodies.read_fields(request))

    @app.post("/alternatives", operation_id="alternatives", **_documented_body(TextRequest))
    async def alternatives(request: Request) -> AlternativesResponse:
        """The best few translations of one line, with the doubts marked."""
        return await run_on_text(request, review_alternatives, await bodies.read_fields(request))

    @app.get("/models", operation_id="models")
    async def list_models() -> ServerDescription:
        """The models. `?model=` takes the id of one, or its number in this list."""
        return describe_server(models, access)

    @app.get("/health", operation_id="health")
    async def health() -> HealthResponse:
        """Answers once the model is loaded."""
        return HealthResponse(status="ok")


def _add_language_routes(app: FastAPI, models: ServedModels, queue: WorkQueue, access: Access) -> None:
    """Add the routes by which a client of LibreTranslate learns what the server can do."""

    @app.post("/detect", operation_id="detect", **_documented_body(TextQuery, form_body=TextQuery))
    async def detect(request: Request) -> list[DetectedLanguage]:
        """The models' languages, the likeliest first."""
        query = parse_request(TextQuery, await bodies.read_fields(request))
        text = " ".join(query.texts)
        # Detecting reads each model only once, so its copy of the list is merely a precaution.
        return await queue.run(request, lambda _: languages.detect_languages(list(models.current), text))

    @app.post("/languages", include_in_schema=False)  # Older clients ask in this way.
    @app.get("/languages", operation_id="languages")
    async def list_languages() -> list[ListedLanguage]:
        """Each language, with those that it is translated into."""
        return languages.list_languages(models.current)

    @app.get("/frontend/settings", operation_id="settings")
    async def settings() -> dict[str, Any]:
        """What a front end of LibreTranslate may offer."""
        return frontend_settings(models, access)

    @app.get("/spec", include_in_schema=False)
    async def spec() -> dict[str, Any]:
        """The OpenAPI document under the protocol's name, without which GNOME Dialect does not take a server."""
        document = app.openapi()
        info = {"title": "LibreTranslate", "description": "The protocol of LibreTranslate, served by giati."}
        return document | {"info": document["info"] | info}


def _add_file_routes(app: FastAPI, models: ServedModels, queue: WorkQueue) -> None:
    """Add the routes for sending a file, and for fetching its translation."""
    downloads = Downloads()

    @app.post("/translate_file", operation_id="translate_file")
    async def translate_file(request: Request) -> UploadResponse:
        """Translate the `file` of a multipart form, from `source` to `target`."""
        fields = await bodies.read_upload_fields(request)
        requested_number = _requested_model(request, models)
        language_pair = parse_request(LanguagePair, fields)
        served = list(models.current)

        def work(client: Client) -> UploadResponse:
            # The page and the clients send the code `UNKNOWN` for a model that records no language.
            target_language = None if language_pair.target == languages.UNKNOWN else language_pair.target
            document, encoding = uploads.open_upload(fields["file"], language_pair.source, target_language)
            number = requested_number
            if number is None:
                number = libretranslate.choose_model(served, language_pair, uploads.sample_text(document))
            return files.translate_file(served[number], document, encoding, downloads, str(request.base_url), client)

        return await _with_libretranslate_errors(queue.run(request, work))

    @app.get("/download_file/{token}", operation_id="download_file")
    async def download_file(token: str) -> Response:
        """A translated file, for a short time."""
        return downloads.response(token)


def _add_suggestion_route(app: FastAPI, models: ServedModels, queue: WorkQueue, access: Access) -> None:
    """Add the route by which a user teaches the models a pair."""

    @app.post("/suggest", operation_id="suggest", **_documented_body(Suggestion, form_body=Suggestion))
    async def suggest(request: Request) -> dict[str, bool]:
        """With --learn, save the pair and learn it."""
        if not models.journal:
            raise HTTPException(403, "Suggestions are disabled on this server. Start it with --learn FILE.")
        fields = await bodies.read_fields(request)
        requested_number = _requested_model(request, models)
        suggestion = parse_request(Suggestion, fields)
        access.check_may_teach(request, fields.get("api_key"))

        def work(client: Client) -> None:
            number = requested_number
            if number is None:
                # The list is not copied, since only a number is wanted: `learn` teaches the latest version.
                number = libretranslate.choose_model(models.current, suggestion, suggestion.q)
            teaching.learn_and_log(models, number, suggestion.pairs())

        await _with_libretranslate_errors(queue.run(request, work))
        return {"success": True}


def _add_teaching_routes(app: FastAPI, models: ServedModels, queue: WorkQueue, access: Access) -> None:
    """Add giati's own routes to teach, list and forget pairs. All three have the same rules of access."""

    async def run_for_teacher(request: Request, schema: type[Body], work: Callable[[ServedModels, int, Body], T]) -> T:
        """Queue some work on a request's body, with the model that it names, or else the first."""
        if not models.journal:
            raise HTTPException(403, "This server does not learn. Start it with --learn FILE.")
        body = bodies.own_request(schema, await bodies.read_fields(request))
        access.check_may_teach(request, body.api_key)
        number = _requested_model(request, models) or 0
        return await queue.run(request, lambda _: work(models, number, body))

    @app.post("/teach", operation_id="teach", **_documented_body(TeachRequest))
    async def teach(request: Request) -> ConfirmedPair:
        """With --learn, save a pair and learn it. The answer says what it teaches other sentences."""
        return await run_for_teacher(request, TeachRequest, teaching.teach)

    # This is a POST so that the key stays out of the address, which proxies log.
    @app.post("/learnt", operation_id="learnt", **_documented_body(ListRequest))
    async def learnt(request: Request) -> ListResponse:
        """The pairs that users have taught a model, the newest first."""
        return await run_for_teacher(request, ListRequest, teaching.list_learnt)

    @app.post("/forget", operation_id="forget", **_documented_body(ForgetRequest))
    async def forget(request: Request) -> ForgetResponse:
        """Forget all that was taught for a source or, with `target`, undo one confirmation."""
        return await run_for_teacher(request, ForgetRequest, teaching.forget)


def add_routes(app: FastAPI, models: ServedModels, queue: WorkQueue, access: Access) -> None:
    """Add every route of the API to an application."""
    _add_own_routes(app, models, queue, access)
    _add_language_routes(app, models, queue, access)
    _add_file_routes(app, models, queue)
    _add_suggestion_route(app, models, queue, access)
    _add_teaching_routes(app, models, queue, access)
