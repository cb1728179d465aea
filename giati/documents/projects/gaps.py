"""What a catalogue lacks, and writing drafts into it without touching anything else."""

import bisect
import os
import re
from collections import defaultdict
from collections.abc import Iterator

from ...documents.document import Document
from ...documents.units import edited
from ...errors import InputError
from ...formats.corpora.corpus import EmptyCorpus, read_corpus
from ...formats.corpora.drafts import drafts_of, key_name, record_drafts
from ...formats.corpora.string_files import strings_in
from ...projects.files import read_document
from ...system.compression import compress_like
from ...system.files import atomic_output, make_folder
from ...system.inputs import read_bytes
from ..counts import Remark, Report
from ..filling import Filler
from ..units import Edit, FileText, Skipped, Unit
from .catalogues import Catalogue
from .keyed import SYNTAXES, Item, Key, Merge, naming

Draft = Remark
_NAMESPACE = re.compile(r"""\sxmlns:(\w+)\s*=\s*(?:"[^"]*"|'[^']*')""")


def _is_blank(path: str) -> bool:
    return not os.path.exists(path) or (
        os.path.getsize(path) < 100 and not read_bytes(path).strip(b"\xef\xbb\xbf \t\r\n")
    )


def _ancestors(key: Key) -> list[Key]:
    """With the key itself. A string may stand where the source has an object."""
    return [key[:size] for size in range(1, len(key) + 1)]


def reviewed_pairs(catalogue: Catalogue, encoding: str | None) -> list[tuple[str, str]]:
    """The translations that are not marked or recorded as drafts, as they are written."""
    if _is_blank(catalogue.path) or (catalogue.source and not Gaps.of(catalogue, encoding).has_entries):
        return []
    if catalogue.source:
        corpus = read_corpus(source=catalogue.source, target=catalogue.path, encoding=encoding)
    else:
        language = catalogue.language if catalogue.format == "xcstrings" else None
        corpus = read_corpus(bitext=catalogue.path, target_lang=language, encoding=encoding)
    try:
        return [pair.written or (pair.source, pair.target) for pair in corpus]
    except EmptyCorpus:
        return []


class Gaps:
    """The `units` to be drafted for a catalogue that holds its own source. They lie in the document `read`."""

    has_entries = True

    def __init__(self, catalogue: Catalogue, encoding: str | None, fuzzy: bool) -> None:
        self._catalogue, self._bytes = catalogue, self._on_disk(catalogue.path)
        wishes = FileText("", "", catalogue.language, fuzzy=fuzzy)
        self.read, self._codec = read_document(catalogue.source or catalogue.path, catalogue.format, encoding, wishes)
        self.units = [unit for unit in self.read.units if isinstance(unit, Unit)]

    @staticmethod
    def of(catalogue: Catalogue, encoding: str | None, *, fuzzy: bool = False) -> "Gaps":
        return (_KeyedGaps if catalogue.source else Gaps)(catalogue, encoding, fuzzy)

    @staticmethod
    def _on_disk(path: str) -> bytes | None:
        return read_bytes(path) if os.path.exists(path) else None

    def missing(self) -> list[Remark]:
        lines, path = self.read.source.lines([unit.start for unit in self.units]), self._catalogue.path
        texts = (unit.messages[0].raw for unit in self.units)
        return [Remark(path, line, "missing", text) for line, text in zip(lines, texts, strict=True)]

    def _write(self, data: bytes) -> None:
        path = self._catalogue.path
        if self._on_disk(path) != self._bytes:
            raise InputError(
                f"{path}: it was changed while its drafts were being made, and is left so. Run giati fill again."
            )
        with atomic_output(path, "wb", like=self._catalogue.source) as file:
            file.write(data)

    def fill(self, filler: Filler) -> Report:
        self.read.units = list(self.units)
        text, report = self.read.translated(filler)
        if text != self.read.saved:
            self._write(compress_like(self.read.encoded(text, self._codec), self._catalogue.path, None))
        return report


class _KeyedGaps(Gaps):
    """For a file of one language. The source's file is translated, and the entries that are lacking are taken over."""

    def __init__(self, catalogue: Catalogue, encoding: str | None, fuzzy: bool) -> None:
        super().__init__(catalogue, encoding, fuzzy)
        self._syntax, self._name = SYNTAXES[catalogue.format], naming(self.read.source, catalogue.format)
        self._target, self._codec = self._opened(catalogue.path, encoding)
        self._tree = self._syntax.tree(self._target.source)
        trees = [self._tree, *(self._syntax.tree(self._opened(path, encoding)[0].source) for path in catalogue.beside)]
        leaves = list(self._source_tree(self.read.source.text).leaves())
        ours = {leaf.key for leaf in leaves}
        present = {self._name(leaf.key) for tree in trees for leaf in tree.leaves() if not leaf.is_empty}
        present |= {key for leaf in self._tree.leaves() for key in _ancestors(leaf.key)[:-1] if key in ours}
        self._leaves, self._lacking = leaves, defaultdict[Key, list](list)
        self.has_entries = any(not leaf.is_empty for leaf in self._tree.leaves())
        for unit in self.read.units:
            if not isinstance(unit, str) and present.isdisjoint(_ancestors(key := self._key(unit.start))):
                self._lacking[key].append(unit)
        whole = (
            units
            for units in self._lacking.values()
            if not any(isinstance(one, Skipped) and one.reason != "referring to another" for one in units)
        )
        self.units = [unit for units in whole for unit in units if isinstance(unit, Unit)]

    def _opened(self, path: str, encoding: str | None) -> tuple[Document, str]:
        wishes, format = FileText(path, "", self._catalogue.language), self._catalogue.format
        if _is_blank(path):
            mark = "\ufeff" * self.read.saved.startswith("\ufeff")
            return Document(wishes._replace(text=mark + self._syntax.blank), format), self._codec
        return read_document(path, format, encoding, wishes)

    def _source_tree(self, text: str) -> Item:
        """Any language's code may be its one key."""
        top = re.match(r'\s*\{\s*"([\w-]+)"', text)
        is_wrapped = top and self._tree.start > self._target.source.text.find("{")
        return self._syntax.tree(self.read.source._replace(text=text, language=top[1] if top and is_wrapped else None))

    def _key(self, offset: int) -> Key:
        return self._name(self._leaves[bisect.bisect_right(self._leaves, offset, key=lambda leaf: leaf.start) - 1].key)

    def missing(self) -> list[Remark]:
        firsts = {self._key(unit.start): unit for unit in reversed(self.units)}
        path = self._catalogue.path
        return [
            Remark(path, 0, f"missing {key_name(key)}", unit.messages[0].raw) for key, unit in reversed(firsts.items())
        ]

    def _namespaces(self, edits: list[Edit]) -> Iterator[Edit]:
        """Android's drafts may use a prefix that only the source declares."""
        old, root = self._target.source.text, self._tree
        for found in _NAMESPACE.finditer(self.read.source.text) if self._catalogue.format == "android" else ():
            if f"xmlns:{found[1]}" not in old and any(f"{found[1]}:" in text for _, _, text in edits):
                yield (at := root.start + len("<resources")), at, " " + found[0].lstrip()

    def _merged(self, translated: str, done: set[Key]) -> str:
        """The target's new text, which must read back with its old entries as they were."""
        tree, old = self._source_tree(translated), self._target.source
        drafted = {leaf.key for leaf in tree.leaves() if self._name(leaf.key) in done}
        edits = list(Merge(translated, old.text, self._syntax.separator, drafted).edits(tree, self._tree))
        if self._catalogue.format == "android" and old.text[self._tree.inside - 2] == "/":
            edits = [(self._tree.inside - 2, self._tree.end, f">{edits[0][2]}</resources>")]
        edits = sorted([*edits, *self._namespaces(edits)], key=lambda edit: edit[:2])
        new = edited(old.text, edits)
        before, after = (
            {
                leaf.key: text[leaf.start : leaf.end]
                for leaf in self._syntax.tree(old._replace(text=text)).leaves()
                if not leaf.is_empty
            }
            for text in (old.text, new)
        )
        if not before.items() <= after.items() or after.keys() - before.keys() != drafted:
            raise old.error(
                0, "the drafts would not read back, so the file is left as it is. Add their keys with empty values."
            )
        return self._target.with_edits(edits)

    def _record(self, text: str) -> dict[Key, int]:
        """Note the drafts of the new text, before it is written. Gives the line of each entry."""
        path, source = (
            self._catalogue.path,
            Document(self._target.source._replace(text=text), self._catalogue.format).source,
        )
        old, new, recorded = strings_in(self._target.source.text, path), strings_in(source.text, path), drafts_of(path)
        drafts = {
            key_name(key): text
            for key, (text, _) in new.items()
            if text != old.get(key, ("",))[0] or recorded.get(key_name(key)) == text
        }
        make_folder(os.path.dirname(path) or os.curdir)
        record_drafts(path, drafts)
        leaves = list(self._syntax.tree(source).leaves())
        return dict(
            zip((self._name(leaf.key) for leaf in leaves), source.lines([leaf.start for leaf in leaves]), strict=True)
        )

    def fill(self, filler: Filler) -> Report:
        edits, made = filler.edits(self.read.source, self.units, self.read.reads_back)
        failed = {
            self._key(start) for start in {unit.start for unit in self.units} - {draft.start for draft in made.drafts}
        }
        drafts, path = dict[Key, Draft](), self._catalogue.path
        for draft in made.drafts:
            if (key := self._key(draft.start)) not in failed:
                drafts.setdefault(key, draft)
        report = Report(len(drafts), 0, len(failed))
        report.skips = made.skips
        if drafts:
            text = self._merged(edited(self.read.source.text, edits), set(drafts))
            lines = self._record(text)
            self._write(self._target.encoded(text, self._codec))
            report.drafts = [draft._replace(file=path, line=lines[key]) for key, draft in drafts.items()]
        return report
