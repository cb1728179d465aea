"""Large corpora: all of Europarl, growth with corpus size, bounded memory, long input and pruning."""

import itertools
from collections.abc import Iterator, Sequence

from common import GIATI, decode, files, giati, lines, measure, run_parts, scores, scratch, table, train, write


def _europarl_rows(recipes: Sequence[str]) -> Iterator[list]:
    one = write("one", lines(files("europarl", "test")[0], 1))
    for recipe, pairs in itertools.product(recipes, (68_803, 688_031)):
        model, usage = train("europarl", "--recipe", recipe, dev=recipe == "full", threads=2, pairs=pairs)
        start = measure([*GIATI, "decode", model, "--input", one]).wall
        bleu = scores(decode(model, "europarl")[0], "europarl")["bleu"]
        yield [f"`{recipe}`", pairs, bleu, usage.wall, usage.cpu, usage.memory, model.stat().st_size / 1e6, start]
        model.unlink()


def europarl(*recipes: str) -> None:
    titles = ["Recipe", "Pairs", "BLEU", "Wall, s", "CPU, s", "Peak, MB", "Model, MB", "Start-up, s"]
    table(titles, _europarl_rows(recipes))


def _memory_rows() -> Iterator[list]:
    for flags in ([], ["--memory", "1G"]):
        model, usage = train("europarl-100k", "--no-tune", *flags)
        yield [" ".join(flags) or "none", usage.cpu, usage.memory, model.stat().st_size / 1e6]


def memory() -> None:
    table(["Bound", "CPU, s", "Peak, MB", "Model, MB"], _memory_rows())


def stream() -> None:
    task = "multi30k-en-fr"
    model, sources = train(task, "--recipe", "phrase")[0], lines(files(task, "test")[0])
    inputs = ((n, write("long", itertools.islice(itertools.cycle(sources), n))) for n in (100_000, 1_000_000))
    usages = ((n, measure([*GIATI, "decode", model, "--input", path, "--search", "fast"])) for n, path in inputs)
    table(["Lines", "CPU, s", "Peak, MB"], ([n, usage.cpu, usage.memory] for n, usage in usages))


def _pruning_rows() -> Iterator[list]:
    task, pruned = "multi30k-en-fr", scratch("pruned.giati")
    for recipe, sizes in (
        ("full", (10**9, 16_000_000, 12_000_000, 8_000_000)),
        ("phrase", (10**9, 4_500_000, 3_000_000)),
    ):
        model = giati.load(train(task, "--recipe", recipe, dev=recipe == "full")[0])
        for size in sizes:
            model.prune(size).save(pruned)
            yield [f"`{recipe}`", pruned.stat().st_size / 1e6, scores(decode(pruned, task)[0], task)["bleu"]]


def pruning() -> None:
    table(["Recipe", "Model, MB", "BLEU"], _pruning_rows())


if __name__ == "__main__":
    sizes = {"phrase": lambda: europarl("phrase"), "full": lambda: europarl("full")}
    run_parts(__doc__, sizes | {"memory": memory, "stream": stream, "pruning": pruning})
