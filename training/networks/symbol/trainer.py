"""Training one symbol network with AdamW, on one thread.

A run ends when its steps are done, when its time is up, or soon after the loss on the dev pairs stops falling. Its
state can be saved, so that an interrupted run resumes to the same result.
"""

import contextlib
import dataclasses
import json
import logging
import math
import time
from collections.abc import Callable, Iterator

import numpy as np
import torch

from ....decoding.networks.symbol.weights import SymbolNetwork
from ....modelfile import Contents
from .batches import pad_batch, shuffle_into_batches
from .model import ArcLogs, SymbolModel, fastest_float_type
from .plan import SymbolPlan
from .strings import ArcStrings, SymbolCorpus

_log = logging.getLogger("giati")

# The step size rises in a straight line over this many first steps.
_WARM_UP_STEPS = 40
# It falls in a straight line to 0 over this last share of the steps, or of the time if that is shorter.
_DECAY_SHARE = 0.7
_WEIGHT_DECAY = 0.05
_ADAM_BETAS = (0.9, 0.98)
# Decoding takes the log of the sum over all words to be 0. The loss has the square of that log, with this weight.
_NORMALISING_WEIGHT = 0.1
# How many times the dev loss is checked in a full run.
_CHECKS = 20
# The run has stalled when the dev loss has not fallen for this many checks.
_PATIENCE = 3
# A stalled run goes on for this many more checks, while its step size falls to 0.
_CHECKS_AFTER_STALL = 2
# The CPU time between two saves of the state.
_SAVE_SECONDS = 20


@dataclasses.dataclass
class TrainingProgress:
    """How far a run has come. The names of the fields are keys in a saved state.

    step     the number of steps taken
    seconds  the CPU time that they took
    losses   the dev loss at each check
    stalled  the step at which the dev loss was seen to have stopped falling, if it has
    """

    step: int = 0
    seconds: float = 0.0
    losses: list[float] = dataclasses.field(default_factory=list)
    stalled: int | None = None


@contextlib.contextmanager
def _one_thread() -> Iterator[None]:
    """Keep PyTorch to one thread. Otherwise the number of threads would decide how sums are cut up and rounded."""
    thread_count = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(thread_count)


class SymbolTrainer:
    """One run of training. With `backwards`, the network learns to read each string from its end.

    `best` is the network at its lowest dev loss or, without dev pairs, at its last check.
    """

    def __init__(self, corpus: SymbolCorpus, plan: SymbolPlan, backwards: bool, seed: int) -> None:
        self._corpus = corpus
        self._plan = plan
        self._backwards = backwards
        self._seed = seed
        self._has_dev_pairs = corpus.dev.source.rows > 0
        self._model = SymbolModel(corpus.source_words, corpus.target_words, plan.width, plan.state, plan.dropout, seed)
        self._optimizer = torch.optim.AdamW(
            self._model.parameters(), betas=_ADAM_BETAS, weight_decay=_WEIGHT_DECAY, fused=True
        )

        # The batch of every step is fixed in advance, so that a run can resume at any step.
        self._batches = shuffle_into_batches(corpus.train, plan.batch, np.random.default_rng(seed))
        self._planned_steps = max(round(plan.epochs * len(self._batches)), _CHECKS)
        random = np.random.default_rng(seed)
        while len(self._batches) < self._planned_steps:
            self._batches += shuffle_into_batches(corpus.train, plan.batch, random)
        self._steps_between_checks = math.ceil(self._planned_steps / _CHECKS)

        self.best = self._model.export()
        self.progress = TrainingProgress()

    def _forward(self, strings: ArcStrings, rows: np.ndarray) -> ArcLogs:
        """Run the model on some rows of the strings."""
        batch = pad_batch([strings.example(row, self._backwards) for row in rows.tolist()])
        with torch.autocast("cpu", torch.bfloat16, enabled=fastest_float_type() == torch.bfloat16):
            return self._model(batch)

    def _dev_loss(self) -> float:
        """Return the mean loss of an arc (one step of a translation) of the dev pairs, in natural logs."""
        dev = self._corpus.dev
        self._model.random = np.random.default_rng(0)  # Every check makes the same draws, so their losses compare.
        self._model.eval()
        with torch.no_grad():
            batches = shuffle_into_batches(dev, 2 * self._plan.batch, self._model.random)
            batch_logs = [self._forward(dev, rows) for rows in batches]
        self._model.train()
        total_loss = sum(float((logs.totals - logs.words).sum() - logs.places.sum()) for logs in batch_logs)
        return total_loss / len(dev.words.values)

    def _share_left(self) -> float:
        """Return the share of the run that is left, by whichever of the steps, the time and a stall ends it first."""
        progress = self.progress
        steps_left = 1 - progress.step / self._planned_steps
        time_left = 1 - progress.seconds / self._plan.seconds
        share_left = min(steps_left, time_left)
        if progress.stalled is None:
            return share_left
        steps_since_stall = progress.step - progress.stalled
        steps_allowed = _CHECKS_AFTER_STALL * self._steps_between_checks
        # The step size starts to fall at `_DECAY_SHARE`, so after a stall it falls at once, to 0 at the last step.
        return min(share_left, _DECAY_SHARE) * (1 - steps_since_stall / steps_allowed)

    def _take_step(self) -> None:
        """Learn from the next batch."""
        step = self.progress.step
        # The draws of a step depend on nothing before it, so a resumed run repeats them.
        self._model.random = np.random.default_rng([self._seed, step])
        warm_up = (step + 1) / _WARM_UP_STEPS
        decay = self._share_left() / _DECAY_SHARE
        self._optimizer.param_groups[0]["lr"] = self._plan.rate * min(warm_up, decay, 1)

        logs = self._forward(self._corpus.train, self._batches[step])
        self._optimizer.zero_grad()
        # `totals` is the log of the sum over all words, so the first two terms are the cross-entropy.
        word_losses = logs.totals - logs.words + _NORMALISING_WEIGHT * logs.totals**2
        loss = (word_losses.sum() - logs.places.sum()) / self._plan.batch
        loss.backward()
        self._optimizer.step()
        self.progress.step += 1

    def _check_dev_loss(self) -> None:
        """Record the dev loss, keep the network if it is the best so far, and notice a stall."""
        losses = self.progress.losses
        # Without dev pairs, a loss that always falls makes the latest network the best.
        loss = self._dev_loss() if self._has_dev_pairs else -float(len(losses))
        losses.append(loss)
        _log.debug("network: step %d of %d, dev loss %.3f", self.progress.step, self._planned_steps, loss)
        if loss == min(losses):
            self.best = self._model.export()
        if self.progress.stalled is None and min(losses) not in losses[-_PATIENCE:]:
            self.progress.stalled = self.progress.step

    def _changing_tensors(self) -> dict[str, torch.Tensor]:
        """Return every tensor that a step changes, by name: the optimiser's state and the weights."""
        parameters = dict(self._model.named_parameters())
        tensors = {}
        for name, parameter in parameters.items():
            for key, tensor in self._optimizer.state[parameter].items():
                tensors[f"{key}/{name}"] = tensor
        for name, parameter in parameters.items():
            tensors[f"weights/{name}"] = parameter.data
        return tensors

    def state(self) -> Contents:
        """Return all that `resume` needs."""
        state = Contents(arrays={name: tensor.numpy() for name, tensor in self._changing_tensors().items()})
        progress_json = json.dumps(vars(self.progress))
        state.put("progress", np.frombuffer(progress_json.encode(), np.uint8))
        state.put("best", self.best)
        return state

    def resume(self, state: Contents) -> None:
        """Go back to a saved `state`."""
        with _one_thread():
            self._take_step()  # The optimiser makes its tensors on its first step.
        for name, tensor in self._changing_tensors().items():
            tensor.copy_(torch.from_numpy(state.arrays[name]).reshape(tensor.shape))
        self.progress = TrainingProgress(**json.loads(state.arrays["progress"].tobytes()))
        self.best = state.get("best", SymbolNetwork)

    def run(self, save: Callable[[Contents], None]) -> Iterator[None]:
        """Train to the end, yielding once for each hundredth of the run, for a progress bar.

        `save` is called with the `state` now and then, and at the end.
        """
        seconds_at_last_save = self.progress.seconds
        percent_shown = 0
        with _one_thread():
            while self._share_left() > 0:
                start_time = time.thread_time()
                self._take_step()
                self.progress.seconds += time.thread_time() - start_time
                has_ended = self._share_left() <= 0
                if has_ended or self.progress.step % self._steps_between_checks == 0:
                    self._check_dev_loss()
                if has_ended or self.progress.seconds > seconds_at_last_save + _SAVE_SECONDS:
                    save(self.state())
                    seconds_at_last_save = self.progress.seconds
                while percent_shown < min(100 * (1 - self._share_left()), 100):
                    percent_shown += 1
                    yield

    def summary(self) -> str:
        """Describe a finished run in one line, for the log."""
        progress = self.progress
        passes = progress.step / self._planned_steps * self._plan.epochs
        parts = [f"{passes:.1f} passes in {progress.seconds / 60:.1f} CPU minutes"]
        if self._has_dev_pairs:
            parts.append(f"dev loss {min(progress.losses):.3f}")
        if progress.step < self._planned_steps:
            reason = "the dev loss stopped falling" if progress.stalled else "--time-budget ran out"
            parts.append(f"ended early as {reason}")
        return ", ".join(parts)
