"""The wall time of `giati translate` on a folder of 100,000 strings, against `giati decode` on the same strings.

The strings are the sources of the Russian catalogues, each followed by a number so that none is recalled. They
lie in 200 files, of five formats in turn. The model is of the German catalogues.
"""

import itertools
import json
import re
import statistics
from xml.sax.saxutils import escape

import common

import giati
from giati.formats.key_values import as_property
from giati.formats.po_syntax import quote_po

STRINGS, FILES, ROUNDS = 100_000, 200, 3


def android(texts: list[str]) -> str:
    written = (re.sub(r"""[\\"'@?]""", r"\\\g<0>", escape(text)) for text in texts)
    lines = (f'<string name="k{k}">{text}</string>\n' for k, text in enumerate(written))
    return f"<resources>\n{''.join(lines)}</resources>"


def xliff(texts: list[str]) -> str:
    lines = (f'<trans-unit id="{k}"><source>{escape(text)}</source></trans-unit>\n' for k, text in enumerate(texts))
    return f'<xliff version="1.2"><file source-language="en"><body>\n{"".join(lines)}</body></file></xliff>'


WRITERS = {
    "po": lambda texts: "".join(f'msgid {quote_po(text)}\nmsgstr ""\n\n' for text in texts),
    "json": lambda texts: json.dumps({f"k{k}": text for k, text in enumerate(texts)}, indent=2),
    "properties": lambda texts: "".join(f"k{k}={as_property(text)}\n" for k, text in enumerate(texts)),
    "xml": android,
    "xlf": xliff,
}


def main() -> None:
    catalogues, model, folder = common.corpora() / "catalogues", common.scratch("model"), common.scratch("locales")
    giati.train(giati.read_corpus(bitext=catalogues / "de" / "train.po"), tune=False).save(model)
    pairs = giati.read_corpus(bitext=catalogues / "ru" / "train.po")
    sources = [pair.source for pair in pairs if pair.source.isprintable()]
    texts = [f"{text} {k}" for k, text in zip(range(STRINGS), itertools.cycle(sources))]
    (folder / "en").mkdir(parents=True)
    (folder / "de").mkdir()
    for k, (suffix, writer) in zip(range(FILES), itertools.cycle(WRITERS.items())):
        home = folder / ("de" if suffix in ("po", "xlf") else "en")
        (home / f"part{k}.{suffix}").write_text(writer(texts[k::FILES]), "utf-8")
    decode = [*common.GIATI, "decode", model, "--input", common.write("lines", texts)]
    translate = [*common.GIATI, "translate", model, folder, "--output", common.scratch("out")]
    turns = [[common.measure(command).wall for command in (decode, translate)] for _ in range(ROUNDS)]
    seconds = [statistics.median(times) for times in zip(*turns, strict=True)]
    ratio = statistics.median(ours / theirs for theirs, ours in turns)
    common.table(["`decode`, s", "`translate`, s", "Ratio"], [[*seconds, ratio]])


if __name__ == "__main__":
    main()
