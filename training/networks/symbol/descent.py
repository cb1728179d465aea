"""Training one symbol network: AdamW on one thread, with a budget, early stopping and a state to resume from."""

import contextlib
import dataclasses
import json
import logging
import time
from collections.abc import Callable, Iterator

import numpy as np
import torch

from ....decoding.networks.symbol.network import Network
from ....modelfile import Contents
from .model import Logs, SymbolModel, fast_type
from .strings import Data, Strings, SymbolPlan, batch_of, batch_rows

_log = logging.getLogger("giati")
_WARM_STEPS = 40
# The step size falls in a straight line to 0 over this last share of the steps, or of the time if that is shorter.
_DECAY = 0.7
_WEIGHT_DECAY = 0.05
# The weight in the loss of the squared log of the words' total, which decoding takes to be 0.
_NORMALISING = 0.1
# The dev loss is taken so many times. When it has not fallen for `_PATIENCE` of them, training ends within two more.
_CHECKS, _PATIENCE, _COOLING = 20, 3, 2
_SAVE_SECONDS = 20


@dataclasses.dataclass
class Progress:
    """The steps taken, their CPU seconds, the dev loss at each check, and the step at which it stopped falling."""

    step: int = 0
    seconds: float = 0.0
    losses: list[float] = dataclasses.field(default_factory=list)
    stalled: int | None = None


@contextlib.contextmanager
def _one_thread() -> Iterator[None]:
    """Sums would be cut up, and so rounded, by the number of threads."""
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)


class Descent:
    """A run. `best` is the network at its lowest dev loss, or without dev pairs at its last check."""

    def __init__(self, data: Data, plan: SymbolPlan, backwards: bool, seed: int) -> None:
        self._data, self._plan, self._backwards, self._seed = data, plan, backwards, seed
        self._model = SymbolModel(data.sides, plan.width, plan.state, plan.dropout, seed)
        self._optimizer = torch.optim.AdamW(
            self._model.parameters(), betas=(0.9, 0.98), weight_decay=_WEIGHT_DECAY, fused=True
        )
        random = np.random.default_rng(seed)
        self._batches = batch_rows(data.train, plan.batch, np.random.default_rng(seed))
        self.steps = max(round(plan.epochs * len(self._batches)), _CHECKS)
        while len(self._batches) < self.steps:
            self._batches += batch_rows(data.train, plan.batch, random)
        self._interval = -(-self.steps // _CHECKS)
        self.best = self._model.exported()
        self.progress = Progress()

    def _logs(self, strings: Strings, rows: np.ndarray) -> Logs:
        with torch.autocast("cpu", torch.bfloat16, enabled=fast_type() == torch.bfloat16):
            return self._model(batch_of([strings.string(row, self._backwards) for row in rows.tolist()]))

    def _dev_loss(self) -> float:
        """For an arc, in natural logs."""
        dev = self._data.dev
        self._model.random = np.random.default_rng(0)
        self._model.eval()
        with torch.no_grad():
            found = [self._logs(dev, rows) for rows in batch_rows(dev, 2 * self._plan.batch, self._model.random)]
        self._model.train()
        return sum(float((totals - words).sum() - places.sum()) for places, words, totals in found) / len(
            dev.words.values
        )

    def _left(self) -> float:
        """The share of the run that is left, by whichever of the steps, the time and a stall ends it first."""
        step, stalled = self.progress.step, self.progress.stalled
        left = min(1 - step / self.steps, 1 - self.progress.seconds / self._plan.seconds)
        return left if stalled is None else min(left, _DECAY) * (1 - (step - stalled) / (_COOLING * self._interval))

    def _step(self) -> None:
        step = self.progress.step
        self._model.random = np.random.default_rng([self._seed, self.progress.step])
        self._optimizer.param_groups[0]["lr"] = self._plan.rate * min(
            (step + 1) / _WARM_STEPS, self._left() / _DECAY, 1
        )
        places, words, totals = self._logs(self._data.train, self._batches[step])
        self._optimizer.zero_grad()
        (((totals - words + _NORMALISING * totals**2).sum() - places.sum()) / self._plan.batch).backward()
        self._optimizer.step()
        self.progress.step += 1

    def _check(self) -> None:
        losses = self.progress.losses
        losses.append(self._dev_loss() if self._data.dev.source.rows else -float(len(losses)))
        _log.debug("network: step %d of %d, dev loss %.3f", self.progress.step, self.steps, losses[-1])
        if losses[-1] == min(losses):
            self.best = self._model.exported()
        if self.progress.stalled is None and min(losses) not in losses[-_PATIENCE:]:
            self.progress.stalled = self.progress.step

    def _moments(self) -> dict[str, torch.Tensor]:
        """Every tensor that a step changes, by name."""
        named = dict(self._model.named_parameters())
        state = {f"{key}/{name}": value for name in named for key, value in self._optimizer.state[named[name]].items()}
        return state | {f"weights/{name}": values.data for name, values in named.items()}

    def state(self) -> Contents:
        saved = Contents(arrays={name: values.numpy() for name, values in self._moments().items()})
        saved.put("progress", np.frombuffer(json.dumps(vars(self.progress)).encode(), np.uint8))
        saved.put("best", self.best)
        return saved

    def resume(self, saved: Contents) -> None:
        with _one_thread():
            self._step()  # The optimizer makes its state on its first step.
        for name, values in self._moments().items():
            values.copy_(torch.from_numpy(saved.arrays[name]).reshape(values.shape))
        self.progress = Progress(**json.loads(saved.arrays["progress"].tobytes()))
        self.best = saved.get("best", Network)

    def run(self, save: Callable[[Contents], None]) -> Iterator[None]:
        """Yields for each hundredth of the run. `save` gets the `state` now and then, and at the end."""
        saved, shown = self.progress.seconds, 0
        with _one_thread():
            while self._left() > 0:
                start = time.thread_time()
                self._step()
                self.progress.seconds += time.thread_time() - start
                if (ended := self._left() <= 0) or self.progress.step % self._interval == 0:
                    self._check()
                if ended or self.progress.seconds > saved + _SAVE_SECONDS:
                    save(self.state())
                    saved = self.progress.seconds
                while shown < min(100 * (1 - self._left()), 100):
                    shown += 1
                    yield

    def summary(self) -> str:
        done = self.progress
        ending = "the dev loss stopped falling" if done.stalled else "--time-budget ran out"
        parts = [f"{done.step / self.steps * self._plan.epochs:.1f} passes in {done.seconds / 60:.1f} CPU minutes"]
        parts += [f"dev loss {min(done.losses):.3f}"] * (self._data.dev.source.rows > 0)
        return ", ".join(parts + [f"ended early as {ending}"] * (done.step < self.steps))
