"""One small corpus in every format, and what the tests of the corpus readers share."""

from typing import NamedTuple

from giati import read_corpus

# What each of the `FILES` holds.
PAIRS = [("Sí, señor.", "Yes, sir."), ('Di "no"', 'Say "no"')]
TMX = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE tmx SYSTEM "tmx14.dtd">
<tmx version="1.4"><header srclang="es"/><body>
<tu><tuv xml:lang="EN-GB"><seg>Yes, <bpt i="1">{\\b </bpt>sir<ept i="1">}</ept>.</seg></tuv>
<tuv xml:lang="es"><seg>Sí,
  <hi>señor</hi>.</seg></tuv></tu>
<tu><tuv lang="es"><seg>Di &quot;no&#34;</seg></tuv><tuv lang="en-GB"><seg>Say<!-- c --> "no"</seg></tuv></tu>
<tu><tuv lang="es"><seg>solo</seg></tuv></tu>
</body></tmx>"""
PO = """# A comment
msgid ""
msgstr "Language: en\\n"

msgid "Sí, "
"señor."
msgstr "Yes,\\nsir."

#, fuzzy
msgid "a"
msgstr "b"

msgid "c"
msgstr ""

msgctxt "menu"
msgid "Di \\"no\\""
msgstr "Say \\"no\\""

#~ msgid "d"
#~ msgstr "e"
"""
FILES = {
    "bars": 'Sí, señor. ||| Yes, sir.\nDi "no" ||| Say "no"\n\n',
    "tabs": '# exported today\nSí, señor.\tYes, sir.\nDi "no"\tSay "no"\t',
    "tatoeba": '1\tSí, señor.\t77\tYes, sir.\n2\tDi "no"\t78\tSay "no"\n',
    "attributed": 'Sí, señor.\tYes, sir.\tCC-BY 2.0 (France)\nDi "no"\tSay "no"\tCC-BY 2.0 (France)\n',
    "titled tabs": 'My list\n\nTarget\tSource\nYes, sir.\tSí, señor.\nSay "no"\tDi "no"\n',
    "spreadsheet tabs": '"Sí, señor."\t"Yes, sir."\n"Di ""no"""\t"Say ""no"""\n',
    "csv": 'id,es,en,Remarks\n1,"Sí,\nseñor.","Yes, sir.",ok\n2,"Di ""no""","Say ""no""",\n,,,\n',
    "titled csv": 'Made:,today,\n,Spanish,English\n0,"Sí, señor.","Yes, sir."\n1,"Di ""no""","Say ""no"""\n',
    "semicolons": 'sep=;\nSí, señor.;Yes, sir.\n"Di ""no""";"Say ""no"""\n',
    "jsonl": '{"id": "0", "translation": {"es": "Sí, señor.", "en": "Yes, sir."}}\n\n'
    '{"translation": {"en": "Say \\"no\\"", "es": "Di \\"no\\""}}\n',
    "json": '[\n {"target": "Yes, sir.",\n "source": "Sí, señor."},\n'
    ' {"source": "Di \\"no\\"", "target": "Say \\"no\\""}\n]',
    "json lists": '["Sí, señor.", "Yes, sir."]\n["Di \\"no\\"", "Say \\"no\\""]\n',
    "tmx": TMX,
    "xliff 1": """<xliff xmlns="urn:oasis:names:tc:xliff:document:1.2">
        <file source-language="es" target-language="en"><body>
        <trans-unit><source>Sí, <g>señor</g>.</source>
        <target>Yes, sir.</target><alt-trans><target>No</target></alt-trans></trans-unit>
        <group translate="no"><trans-unit><source>a</source><target>a</target></trans-unit></group>
        <trans-unit><source>b</source><target state="new">b</target></trans-unit>
        <trans-unit><source>Di<x/>"no"</source><target>Say "no"</target></trans-unit>
        </body></file></xliff>""",
    "xliff 2": """<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="es" trgLang="en"><file><unit>
        <segment><source>Sí, señor.</source><target>Yes, <pc>sir</pc>.</target></segment>
        <segment><source>Di "no"</source><target>Say "no"</target></segment></unit></file></xliff>""",
    "po": PO,
}


# One record of GIZA++, which aligns "a b" with "x y z".
A3 = "# Sentence pair (1) source length 2\nx y z \nNULL ({ 2 }) a ({ 3 }) b ({ 1 }) \n"


# What the tests of other tools' formats put in their files.
GREETINGS = [("Thank you.", "Gracias."), ("Good night.", "Buenas noches.")]


class Outcome(NamedTuple):
    """What reading a corpus gave."""

    pairs: list[tuple[str, str]]
    # How many entries were skipped, by the first word of the reason.
    skipped: dict[str, int]
    languages: tuple[str | None, str | None]


def texts(corpus):
    return [(pair.source, pair.target) for pair in corpus]


def turned(pairs):
    return [(target, source) for source, target in pairs]


def read_outcome(**arguments):
    corpus = read_corpus(**arguments)
    pairs = texts(corpus)
    skipped = {reason.split()[0]: count for reason, (count, _) in corpus.skipped.items()}
    return Outcome(pairs, skipped, corpus.languages())


def po_file(language, entries, header_fields=""):
    header = f"Language: {language}\\nContent-Type: text/plain; charset=UTF-8\\n{header_fields}"
    return f'msgid ""\nmsgstr "{header}"\n\n{entries}\n'
