"""The symbol network of `decoding/networks/symbol` in PyTorch, for whole batches and with dropout."""

from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ....arrays.vector_table import VectorTable
from ....decoding.networks.symbol.arcs import NO_PIECE, RARE, WordPieces
from ....decoding.networks.symbol.forward import HEADS, KEY, RANKS, READ, STAYS
from ....decoding.networks.symbol.network import INPUT_SCALE, Cell, Layer, Layers, Network
from .strings import Batch, Words

# The share of source words that show only their beginning and endings, as unknown words will.
_HIDDEN_WORDS = 0.05
# How many target words are drawn to stand for those that a batch lacks.
_SAMPLES = 600
_MASK_POOL = 1 << 20
_NEVER = -1e4


class Logs(NamedTuple):
    """The log probability of each arc's place and, as decoding has it, of its word; and of all words together."""

    places: Tensor
    words: Tensor
    totals: Tensor


def fast_type() -> torch.dtype:
    """bfloat16 where the processor multiplies it natively, which is three times as fast. Elsewhere it is slower."""
    found = torch.cpu.get_capabilities()
    return torch.bfloat16 if found.get("avx512_bf16") or found.get("amx_bf16") else torch.float32


class SymbolModel(nn.Module):
    """All chance comes from `random`, not the library's own, so that networks can train side by side and repeatably."""

    def __init__(self, sides: tuple[Words, Words], width: int, state: int, dropout: float, seed: Any) -> None:
        super().__init__()
        self.sides = sides
        self.width = width
        self.random = np.random.default_rng(seed)
        self.source, self.target = (nn.Parameter(torch.empty(len(side.pieces), width)) for side in sides)
        self.encoder = nn.LSTM(width, width, batch_first=True, bidirectional=True)
        self.memory = nn.Linear(3 * width, 2 * width + (HEADS + 1) * KEY)
        self.kinds = nn.Parameter(torch.empty(3, width))
        self.decoder = nn.LSTM(2 * width, state, batch_first=True)
        self.head = nn.Linear(state, width + (HEADS + 1) * KEY + HEADS * RANKS)
        self.output = nn.Linear(2 * width, width)
        self.hint = nn.Linear(width, KEY)
        self.jumps = nn.Linear(KEY, 2 * RANKS)
        self._initialise()
        self._masks = torch.from_numpy((self.random.random(_MASK_POOL) >= dropout) / (1 - dropout)).to(fast_type())
        counts = sides[1].counts
        self._shares = np.maximum(counts, 1) / counts.sum()
        self._chances = np.minimum(_SAMPLES * counts**0.5 / (counts**0.5).sum(), 1)
        whole = sides[1].rows[:, 0]
        self._priors = np.log(np.bincount(whole, self._shares, len(sides[1].pieces)) + 1e-30)
        self._priors -= np.log(np.maximum(np.bincount(whole, minlength=len(self._priors)), 1))

    def _initialise(self) -> None:
        for name, values in self.named_parameters():
            spread = 0.05 if name in ("source", "target") else values.shape[-1] ** -0.5 * (values.ndim > 1)
            values.data.copy_(torch.from_numpy(self.random.uniform(-spread, spread, values.shape)))
        self.source.data[NO_PIECE] = self.target.data[NO_PIECE] = 0

    def _dropped(self, values: Tensor) -> Tensor:
        """Dropout by a stretch of a fixed mask. Drawing a new one would cost as much as the layer."""
        if not self.training:
            return values
        masks = (
            self._masks.repeat(1 + 2 * values.numel() // _MASK_POOL) if 2 * values.numel() > _MASK_POOL else self._masks
        )
        start = self.random.integers(len(masks) - values.numel())
        return values * masks[start : start + values.numel()].view(values.shape)

    def _vectors(self, table: Tensor, rows: np.ndarray) -> Tensor:
        summed = functional.embedding_bag(torch.from_numpy(rows), table, mode="sum", padding_idx=NO_PIECE)
        return summed.to(torch.get_autocast_dtype("cpu")) if torch.is_autocast_enabled("cpu") else summed

    def _read(self, source: np.ndarray) -> Tensor:
        rows = self.sides[0].rows[source.ravel()]
        rows[(self.random.random(len(rows)) < _HIDDEN_WORDS * self.training) & (rows[:, 0] > RARE), 0] = RARE
        vectors = self._dropped(INPUT_SCALE * self._vectors(self.source, rows).view(*source.shape, -1))
        return self.memory(torch.cat([vectors, self._dropped(self.encoder(vectors)[0])], 2))

    def _rivals(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """The words to sum over: the batch's own and a sample. Each weighs the inverse of its chance to be there."""
        chosen = self.random.random(len(self._chances)) < self._chances
        chosen[batch.words] = True
        words = np.flatnonzero(chosen)
        chances = 1 - (1 - self._chances[words]) * np.exp(-self._shares[words] * batch.live.sum())
        return words, -np.log(chances)

    @staticmethod
    def _attended(queries: Tensor, biases: Tensor, keys: Tensor, values: Tensor, batch: Batch) -> Tensor:
        parts = (part.float().unflatten(2, (HEADS, -1)).transpose(1, 2) for part in (queries, biases, keys, values))
        queries, biases, keys, values = parts
        with torch.autocast("cpu", enabled=False):
            logs = queries @ keys.mT * KEY**-0.5 + biases.gather(
                3, torch.from_numpy(batch.ranks)[:, None].expand(-1, HEADS, -1, -1)
            )
            shares = logs.masked_fill(torch.from_numpy(batch.padding)[:, None, None], _NEVER).softmax(3)
            return (shares @ values).transpose(1, 2).flatten(2)

    def _place_logs(self, queries: Tensor, keys: Tensor, batch: Batch) -> Tensor:
        jumps = self.jumps(queries).float()
        ranks = torch.from_numpy(batch.ranks)
        with torch.autocast("cpu", enabled=False):
            logs = (queries.float() @ keys.float().mT + jumps.gather(2, ranks)).masked_fill(ranks == READ, _NEVER)
        logs = torch.cat([logs, jumps[:, :, RANKS : RANKS + 2]], 2).log_softmax(2)
        taken = np.where(batch.kinds < STAYS, batch.places, keys.shape[1] + batch.kinds - STAYS)[:, 1:, None]
        return logs.gather(2, torch.from_numpy(taken))[torch.from_numpy(batch.live)][:, 0]

    def forward(self, batch: Batch) -> Logs:
        width = self.width
        rivals, corrections = self._rivals(batch)
        own, values, keys, place_keys = self._read(batch.source).split([width, width, HEADS * KEY, KEY], 2)
        rows = self.sides[1].rows[rivals]
        among = torch.from_numpy(np.searchsorted(rivals, batch.words[:, :-1]))
        vectors = self._vectors(self.target, rows)
        priors = torch.from_numpy(self._priors[rows[:, 0]]).float()
        words = functional.embedding(among, vectors)
        inputs = self._dropped(INPUT_SCALE * words)
        places = torch.from_numpy(batch.places[:, :-1] + own.shape[1] * np.arange(len(own))[:, None])
        kinds = functional.embedding(torch.from_numpy(batch.kinds[:, :-1]), self.kinds)
        here = functional.embedding(places, own.reshape(-1, width)) + kinds.to(own.dtype)
        states = self.decoder(torch.cat([functional.pad(inputs[:, :-1], (0, 0, 1, 0)), here], 2))[0]
        say, queries, query, biases = self.head(self._dropped(states)).split(
            [width, HEADS * KEY, KEY, HEADS * RANKS], 2
        )
        say = say + self._attended(queries, biases, keys, values, batch).to(say.dtype)
        writes = torch.from_numpy(batch.live & (np.arange(batch.live.shape[1]) > 0))
        output = (say + self.output(self._dropped(torch.cat([say.relu(), here], 2))))[writes]
        among = among[writes]
        logs = (output.float() * words[writes].float()).sum(1) + priors[among]
        everyone = functional.linear(output, vectors).float() + (priors + torch.from_numpy(corrections).float())
        shares = functional.cross_entropy(everyone.scatter_(1, among[:, None], logs[:, None]), among, reduction="none")
        return Logs(self._place_logs(torch.tanh(query + self.hint(inputs)), place_keys, batch), logs, logs + shares)

    def exported(self) -> Network:
        def narrow(values: Tensor) -> np.ndarray:
            return np.ascontiguousarray(values.detach().numpy(), np.float16)

        def layer(linear: nn.Linear) -> Layer:
            return Layer(narrow(linear.weight.T), narrow(linear.bias))

        def cell(lstm: nn.LSTM, way: str = "") -> Cell:
            inputs, recurrent, bias, other = (
                getattr(lstm, f"{name}_l0{way}") for name in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
            )
            return Cell(Layer(narrow(inputs.T), narrow(bias + other)), narrow(recurrent.T))

        source, target = (side.pieces.to_array() for side in self.sides)
        vectors = [VectorTable.of(table.detach().numpy().copy()) for table in (self.source, self.target)]
        encoder = cell(self.encoder), cell(self.encoder, "_reverse"), layer(self.memory), narrow(self.kinds)
        return Network(
            WordPieces(source, vectors[0], np.zeros(len(self.source), np.float32)),
            WordPieces(target, vectors[1], self._priors.astype(np.float32)),
            Layers(*encoder, cell(self.decoder), *map(layer, (self.head, self.output, self.hint, self.jumps))),
        )
