"""The trellis of a plain transducer's search for one sentence, as `Model.trellis` returns it.

A *position* is the number of source words read. The trellis has a *node* for each state that the search reached at each
position. A *cost* is minus a score: a negative natural log, with the model's bonuses taken off.
"""

import dataclasses
import functools
import logging
import math
from collections.abc import Callable, Sequence
from typing import Any

from ...automaton import UNIT
from ...drawing.machines import Picture
from ...errors import InputError
from ...histories import histories_of
from ..lines.constraints import Constraints
from ..order.decoder import PreorderedDecoder
from ..requests import Request, Search
from ..results import NO_PATH
from ..stack.output import spell_unknown
from ..translator import Translator
from ..viterbi.decoder import PlainDecoder
from ..viterbi.partial import PartialDecoder
from ..viterbi.recording import END_ENTRY, Move, Node, Recording
from ..viterbi.trellis import UNKNOWN_ENTRY
from .explanation import as_json_data
from .trellis_fields import BackoffStep, TrellisFields, TrellisNode, TrellisStep
from .trellis_views import trellis_picture, trellis_text

_log = logging.getLogger("giati")


class Trellis(TrellisFields):
    """All that the Viterbi search saw of one sentence. `TrellisFields` describes the attributes.

    `str()` gives a listing, `as_dict()` gives JSON data, and a notebook shows the picture.
    """

    def as_dict(self) -> dict[str, Any]:
        """Return the attributes as dictionaries, lists, strings and numbers, ready for `json.dumps`."""
        return as_json_data(vars(self))

    def draw(self, *, hide_backoff: bool = False) -> Picture:
        """Return the picture: the cheapest states at each position, the best path, and what the beam cut."""
        return trellis_picture(self, hide_backoff=hide_backoff)

    def __str__(self) -> str:
        return trellis_text(self)

    def __repr__(self) -> str:
        return f"Trellis({self.text!r}, score={self.score:.3f})"

    def _repr_svg_(self) -> str:
        return self.draw()._repr_svg_()

    def _repr_html_(self) -> str:
        return self.draw()._repr_html_()


class TrellisMaker:
    """Makes the trellises of one model. It raises InputError unless that is a plain transducer."""

    def __init__(self, translator: Translator) -> None:
        self._translator = translator
        decoder = translator.first
        self._orderer = decoder if isinstance(decoder, PreorderedDecoder) else None
        inner = self._orderer.inner if self._orderer else decoder
        if not isinstance(inner, PlainDecoder) or not inner.is_plain([], Search()):
            raise InputError(
                "Only a plain transducer has a trellis. Train with recipe 'phrase' or 'distilled', without categories "
                "or further features. --explain shows the steps of any model."
            )
        self._decoder = inner
        self._is_smoothed = not isinstance(inner, PartialDecoder)
        self._histories = histories_of(translator.contents, translator.vocabularies, is_smoothed=self._is_smoothed)
        if translator.overlay:
            _log.warning("warning: the trellis leaves out the added pairs. Fold them in with `giati update --fold`")

    def _history(self, state: int) -> tuple[str, ...] | None:
        """Return a state's history. Those of a user's automaton have none, and nor has the state of recovery."""
        if self._histories is None or (state == 0 and not self._is_smoothed):
            return None
        return self._histories.of(state)

    def trellis(self, text: str, search: Search, constraints: Constraints) -> Trellis:
        """Search for the translation of one sentence, and return the trellis."""
        if not self._decoder.is_plain([], search):
            raise InputError("The Viterbi search reads from left to right. Leave out the options that reorder.")
        demands = self._translator.demands(text, search, constraints)
        if len(demands) > 1:
            raise InputError(f"A trellis is of one sentence, and this line has {len(demands)}. Give one at a time.")
        source = demands[0].for_decoder() if demands else []
        if isinstance(source, Request):
            raise InputError(
                "A sentence with placeholders or required terms is not translated by the Viterbi search. "
                "Take them out, or use --no-protect."
            )
        words, order_score = self._orderer.winning_order(source, search) if self._orderer else (source, 0.0)
        recording = self._decoder.record(words, search)

        def as_typed(text: str) -> str:
            """Put the placeholders back in place of the characters that the search reads for them."""
            if not demands or not demands[0].sentence.spans:
                return text
            return demands[0].line.spans.unhide(demands[0].sentence.with_spans(text))

        words = list(map(as_typed, words))
        speller = _Speller(self._decoder, functools.cache(self._history), words, search.unknown, as_typed)
        path = speller.best_path(recording)
        (hypothesis,) = self._translator.first.decode([source], search)[0]
        return Trellis(
            words=tuple(words),
            text=as_typed(self._translator.written(demands[0], hypothesis)) if demands else "",
            score=-math.inf if NO_PATH in hypothesis.unmet else order_score - path[-1].total,
            order_score=order_score,
            nodes=[speller.nodes(position, nodes) for position, nodes in enumerate(recording.nodes)],
            endings=[speller.step(move, len(words), None) for move in recording.endings],
            path=path,
        )


@dataclasses.dataclass
class _Speller:
    """Turns the ids and the integer costs of one sentence's recording into words and floats."""

    decoder: PlainDecoder
    history: Callable[[int], tuple[str, ...] | None]
    words: Sequence[str]
    unknown_mode: str
    as_typed: Callable[[str], str]

    def __post_init__(self) -> None:
        self._entry_target = functools.cache(self._read_target)

    def _read_target(self, entry: int) -> tuple[str, ...]:
        words = self.decoder.target.spell(self.decoder.transducer.table.target.row(entry))
        return tuple(map(self.as_typed, words))

    def step(self, move: Move, end: int, next_state: int | None) -> TrellisStep:
        """Return a move that leads to the position `end`."""
        if move.entry == END_ENTRY:
            target: tuple[str, ...] = ()
        elif move.entry == UNKNOWN_ENTRY:
            target = tuple(spell_unknown(self.words[move.start], self.unknown_mode))
        else:
            target = self._entry_target(move.entry)
        return TrellisStep(
            start=move.start,
            end=end,
            state=move.state,
            next=next_state,
            backoffs=tuple(BackoffStep(state, self.history(state), cost * UNIT) for state, cost in move.backoffs),
            source=tuple(self.words[move.start : end]),
            target=target,
            unknown=move.entry == UNKNOWN_ENTRY,
            cost=move.arc_cost * UNIT,
            total=move.total * UNIT,
        )

    def nodes(self, position: int, nodes: dict[int, Node]) -> list[TrellisNode]:
        """Return the nodes of a position: the kept ones and then the others, each the cheapest first."""
        spelled = []
        for state, node in nodes.items():
            steps = tuple(self.step(move, position, state) for move in node.moves)
            spelled.append(TrellisNode(state, self.history(state), node.cost * UNIT, node.kept, steps))
        return sorted(spelled, key=lambda node: (not node.kept, node.cost))

    def best_path(self, recording: Recording) -> list[TrellisStep]:
        """Return the steps of the best path, by following each node's own move back from the best ending."""
        move = recording.endings[0]
        path = [self.step(move, move.start, None)]
        while move.start > 0:
            position = move.start
            state = move.state
            move = recording.nodes[position][state].moves[0]
            path.append(self.step(move, position, state))
        return path[::-1]
