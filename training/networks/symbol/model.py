"""The symbol network in PyTorch, for training: on whole batches, and with dropout.

`decoding/networks/symbol/forward.py` describes the network and runs it for decoding, and `weights.py` beside it
describes each layer. The two implementations must agree.

A translation is a *string* of *arcs*. An arc stands at a *place*, a position in the source, and writes one word. Its
*kind* says whether it moves to a new source word, stays at the last, or reads nothing. A source word's *rank* counts
the unread words from the current place to it. A word's vector is the sum of those of its *pieces*: the word itself, its
beginning and its endings.
"""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ....arrays.vector_table import VectorTable
from ....decoding.networks.symbol.arcs import NO_PIECE, RARE, WordPieces
from ....decoding.networks.symbol.forward import HEADS, KEY, KINDS, RANKS, READ_RANK, READS, STAYS
from ....decoding.networks.symbol.weights import INPUT_SCALE, LinearWeights, LstmWeights, SymbolLayers, SymbolNetwork
from .batches import PaddedBatch
from .strings import PiecedWords

# The share of source words that show only their beginning and endings, as unknown words will.
_WORD_DROPOUT = 0.05
# The softmax over target words is sampled. About this many words are drawn to stand for those that a batch lacks.
_SAMPLED_WORDS = 600
# The length of the one dropout mask that is drawn.
_MASK_LENGTH = 1 << 20
# The score of a place that is ruled out.
_RULED_OUT = -1e4
# Word vectors start out uniform between this and its negative.
_VECTOR_SPREAD = 0.05


class ArcLogs(NamedTuple):
    """The network's output for the arcs of a batch, in natural logs.

    places  the probability of each arc's place
    words   the score of each arc's word, which decoding takes for its probability
    totals  an estimate of the sum of those scores over all words, which training keeps near log 1
    """

    places: Tensor
    words: Tensor
    totals: Tensor


def fastest_float_type() -> torch.dtype:
    """Return bfloat16 if the processor multiplies it natively, which is three times as fast, and otherwise float32."""
    capabilities = torch.cpu.get_capabilities()
    has_bfloat16 = capabilities.get("avx512_bf16") or capabilities.get("amx_bf16")
    return torch.bfloat16 if has_bfloat16 else torch.float32


def _sum_pieces(table: Tensor, piece_rows: np.ndarray) -> Tensor:
    """Return the vectors of words, given the rows of `table` that each is the sum of."""
    vectors = functional.embedding_bag(torch.from_numpy(piece_rows), table, mode="sum", padding_idx=NO_PIECE)
    if torch.is_autocast_enabled("cpu"):
        return vectors.to(torch.get_autocast_dtype("cpu"))
    return vectors


def _split_heads(values: Tensor) -> Tensor:
    """Reshape [strings, n, HEADS * size] to float32[strings, HEADS, n, size]."""
    return values.float().unflatten(2, (HEADS, -1)).transpose(1, 2)


def _attend(queries: Tensor, rank_biases: Tensor, keys: Tensor, values: Tensor, batch: PaddedBatch) -> Tensor:
    """Return each arc's attention over the source, as float32[strings, arcs, width]."""
    queries = _split_heads(queries)
    rank_biases = _split_heads(rank_biases)
    keys = _split_heads(keys)
    values = _split_heads(values)
    ranks = torch.from_numpy(batch.ranks)[:, None].expand(-1, HEADS, -1, -1)
    is_padding = torch.from_numpy(batch.is_padding)[:, None, None]
    with torch.autocast("cpu", enabled=False):
        scores = queries @ keys.mT * KEY**-0.5 + rank_biases.gather(3, ranks)
        attention = scores.masked_fill(is_padding, _RULED_OUT).softmax(3)
        return (attention @ values).transpose(1, 2).flatten(2)


def _to_float16(values: Tensor) -> np.ndarray:
    return np.ascontiguousarray(values.detach().numpy(), np.float16)


def _export_linear(linear: nn.Linear) -> LinearWeights:
    return LinearWeights(_to_float16(linear.weight.T), _to_float16(linear.bias))


def _export_lstm(lstm: nn.LSTM, suffix: str = "") -> LstmWeights:
    """Return the weights of one direction of an LSTM. PyTorch ends the names of the leftward ones in "_reverse"."""
    input_weights = getattr(lstm, f"weight_ih_l0{suffix}")
    recurrent_weights = getattr(lstm, f"weight_hh_l0{suffix}")
    biases = getattr(lstm, f"bias_ih_l0{suffix}") + getattr(lstm, f"bias_hh_l0{suffix}")
    inputs = LinearWeights(_to_float16(input_weights.T), _to_float16(biases))
    return LstmWeights(inputs, _to_float16(recurrent_weights.T))


def _export_words(words: PiecedWords, table: Tensor, priors: np.ndarray) -> WordPieces:
    vectors = VectorTable.of(table.detach().numpy().copy())
    return WordPieces(words.pieces.to_array(), vectors, priors.astype(np.float32))


class SymbolModel(nn.Module):
    """A symbol network with word vectors of size `width`, and a decoder LSTM of size `state`.

    Every random draw comes from `self.random` and none from PyTorch's global generator, so that networks can train
    side by side and still repeatably.
    """

    def __init__(
        self, source_words: PiecedWords, target_words: PiecedWords, width: int, state: int, dropout: float, seed: int
    ) -> None:
        super().__init__()
        self._source_words = source_words
        self._target_words = target_words
        self._width = width
        self.random = np.random.default_rng(seed)

        # The names of these attributes are keys in a saved state of training.
        self.source = nn.Parameter(torch.empty(len(source_words.pieces), width))
        self.target = nn.Parameter(torch.empty(len(target_words.pieces), width))
        self.encoder = nn.LSTM(width, width, batch_first=True, bidirectional=True)
        self.memory = nn.Linear(3 * width, 2 * width + (HEADS + 1) * KEY)
        self.kinds = nn.Parameter(torch.empty(KINDS, width))
        self.decoder = nn.LSTM(2 * width, state, batch_first=True)
        self.head = nn.Linear(state, width + (HEADS + 1) * KEY + HEADS * RANKS)
        self.output = nn.Linear(2 * width, width)
        self.hint = nn.Linear(width, KEY)
        self.jumps = nn.Linear(KEY, 2 * RANKS)
        self._initialise_weights()

        is_kept = self.random.random(_MASK_LENGTH) >= dropout
        self._dropout_mask = torch.from_numpy(is_kept / (1 - dropout)).to(fastest_float_type())

        counts = target_words.counts
        self._word_shares = np.maximum(counts, 1) / counts.sum()
        # A word is drawn in proportion to the square root of its count.
        self._sampling_chances = np.minimum(_SAMPLED_WORDS * counts**0.5 / (counts**0.5).sum(), 1)
        # A prior belongs to the piece for the whole word. Rare words have one such piece, and get their mean share.
        whole_word_rows = target_words.piece_rows[:, 0]
        piece_count = len(target_words.pieces)
        piece_shares = np.bincount(whole_word_rows, self._word_shares, piece_count)
        words_a_piece = np.maximum(np.bincount(whole_word_rows, minlength=piece_count), 1)
        self._priors = np.log(piece_shares + 1e-30) - np.log(words_a_piece)

    def _initialise_weights(self) -> None:
        for name, parameter in self.named_parameters():
            if name in ("source", "target"):
                spread = _VECTOR_SPREAD
            elif parameter.ndim > 1:
                spread = parameter.shape[-1] ** -0.5
            else:
                spread = 0.0  # A bias.
            parameter.data.copy_(torch.from_numpy(self.random.uniform(-spread, spread, parameter.shape)))
        self.source.data[NO_PIECE] = 0
        self.target.data[NO_PIECE] = 0

    def _dropout(self, values: Tensor) -> Tensor:
        """Apply dropout by a random stretch of one fixed mask. Drawing a new mask would cost as much as the layer."""
        if not self.training:
            return values
        size = values.numel()
        mask = self._dropout_mask
        if 2 * size > _MASK_LENGTH:  # The mask must be long enough to leave a choice of where the stretch starts.
            mask = mask.repeat(1 + 2 * size // _MASK_LENGTH)
        start = self.random.integers(len(mask) - size)
        return values * mask[start : start + size].view(values.shape)

    def _encode_source(self, source: np.ndarray) -> Tensor:
        """Return the output of the `memory` layer for each place of the sources [strings, places]."""
        piece_rows = self._source_words.piece_rows[source.ravel()]
        word_dropout = _WORD_DROPOUT if self.training else 0.0
        is_dropped = self.random.random(len(piece_rows)) < word_dropout
        has_own_vector = piece_rows[:, 0] > RARE
        piece_rows[is_dropped & has_own_vector, 0] = RARE
        vectors = self._dropout(INPUT_SCALE * _sum_pieces(self.source, piece_rows).view(*source.shape, -1))
        lstm_outputs, _ = self.encoder(vectors)
        return self.memory(torch.cat([vectors, self._dropout(lstm_outputs)], 2))

    def _sample_vocabulary(self, batch: PaddedBatch) -> tuple[np.ndarray, np.ndarray]:
        """Return the sorted target words that the softmax sums over, and the log weight of each in that sum.

        They are the batch's own words and a random sample. Each weighs the inverse of its chance to be there.
        """
        is_included = self.random.random(len(self._sampling_chances)) < self._sampling_chances
        is_included[batch.words] = True
        words = np.flatnonzero(is_included)
        chance_not_drawn = 1 - self._sampling_chances[words]
        # This takes a word's count in a batch of so many arcs to be a Poisson variable.
        chance_not_in_batch = np.exp(-self._word_shares[words] * batch.has_next.sum())
        return words, -np.log(1 - chance_not_drawn * chance_not_in_batch)

    def _embed_places(self, place_vectors: Tensor, batch: PaddedBatch) -> Tensor:
        """Return the vector of each arc's place plus that of its kind, as [strings, arcs - 1, width]."""
        string_count, place_count, _ = place_vectors.shape
        # The places of all the strings are laid end to end, so that one look-up serves the whole batch.
        flat_places = torch.from_numpy(batch.places[:, :-1] + place_count * np.arange(string_count)[:, None])
        kind_vectors = functional.embedding(torch.from_numpy(batch.kinds[:, :-1]), self.kinds)
        arc_vectors = functional.embedding(flat_places, place_vectors.reshape(-1, self._width))
        return arc_vectors + kind_vectors.to(place_vectors.dtype)

    def _score_next_places(self, queries: Tensor, keys: Tensor, batch: PaddedBatch) -> Tensor:
        """Return, for each arc that has a next one, the log probability of where that next one stands."""
        jump_scores = self.jumps(queries).float()
        ranks = torch.from_numpy(batch.ranks)
        with torch.autocast("cpu", enabled=False):
            place_scores = queries.float() @ keys.float().mT + jump_scores.gather(2, ranks)
            place_scores = place_scores.masked_fill(ranks == READ_RANK, _RULED_OUT)
        # An arc's options are the places of the source, and after those `STAYS` and `INSERTS`.
        logs = torch.cat([place_scores, jump_scores[:, :, RANKS : RANKS + 2]], 2).log_softmax(2)
        place_count = keys.shape[1]
        options_taken = np.where(batch.kinds == READS, batch.places, place_count + batch.kinds - STAYS)
        logs_taken = logs.gather(2, torch.from_numpy(options_taken[:, 1:, None]))
        return logs_taken[torch.from_numpy(batch.has_next)][:, 0]

    def forward(self, batch: PaddedBatch) -> ArcLogs:
        """Score the word of each arc but the first and last of a string, and the place of each but the first."""
        width = self._width
        vocabulary, log_weights = self._sample_vocabulary(batch)
        memory = self._encode_source(batch.source)
        place_vectors, values, keys, place_keys = memory.split([width, width, HEADS * KEY, KEY], 2)

        # From here on, a target word is known by its index in the sampled vocabulary.
        piece_rows = self._target_words.piece_rows[vocabulary]
        vocabulary_vectors = _sum_pieces(self.target, piece_rows)
        priors = torch.from_numpy(self._priors[piece_rows[:, 0]]).float()
        words = torch.from_numpy(np.searchsorted(vocabulary, batch.words[:, :-1]))
        word_vectors = functional.embedding(words, vocabulary_vectors)
        word_inputs = self._dropout(INPUT_SCALE * word_vectors)

        # The decoder reads each arc's place, beside the word of the arc before.
        place_inputs = self._embed_places(place_vectors, batch)
        previous_words = functional.pad(word_inputs[:, :-1], (0, 0, 1, 0))
        states, _ = self.decoder(torch.cat([previous_words, place_inputs], 2))
        head_output = self.head(self._dropout(states))
        context, queries, place_queries, rank_biases = head_output.split([width, HEADS * KEY, KEY, HEADS * RANKS], 2)
        context = context + _attend(queries, rank_biases, keys, values, batch).to(context.dtype)

        is_after_first = np.arange(batch.has_next.shape[1]) > 0
        writes_word = torch.from_numpy(batch.has_next & is_after_first)
        output_input = self._dropout(torch.cat([context.relu(), place_inputs], 2))
        output = (context + self.output(output_input))[writes_word]
        written = words[writes_word]
        word_logs = (output.float() * word_vectors[writes_word].float()).sum(1) + priors[written]

        # The word that was written is sure to be in the sum, so it enters without its weight. Its cross-entropy is
        # the log of the sum less its own score.
        all_scores = functional.linear(output, vocabulary_vectors).float()
        all_scores = all_scores + (priors + torch.from_numpy(log_weights).float())
        all_scores.scatter_(1, written[:, None], word_logs[:, None])
        cross_entropies = functional.cross_entropy(all_scores, written, reduction="none")

        place_logs = self._score_next_places(torch.tanh(place_queries + self.hint(word_inputs)), place_keys, batch)
        return ArcLogs(places=place_logs, words=word_logs, totals=word_logs + cross_entropies)

    def export(self) -> SymbolNetwork:
        """Return a copy of the weights in the form of the model file, which needs no PyTorch."""
        layers = SymbolLayers(
            rightward=_export_lstm(self.encoder),
            leftward=_export_lstm(self.encoder, "_reverse"),
            memory=_export_linear(self.memory),
            kinds=_to_float16(self.kinds),
            decoder=_export_lstm(self.decoder),
            head=_export_linear(self.head),
            output=_export_linear(self.output),
            hint=_export_linear(self.hint),
            jumps=_export_linear(self.jumps),
        )
        source = _export_words(self._source_words, self.source, priors=np.zeros(len(self.source)))
        target = _export_words(self._target_words, self.target, self._priors)
        return SymbolNetwork(source, target, layers)
