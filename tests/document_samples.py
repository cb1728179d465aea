"""A small document in each format that `giati translate` takes, with the parts that must not be translated."""

PO = r"""# A comment
msgid ""
msgstr ""
"Language: ru\n"
"Content-Type: text/plain; charset=UTF-8\n"

#: a.c:1
#, c-format
msgid "Open %s\n"
msgstr ""

#comment
#| msgid "old"
msgctxt "menu"
msgid "Say " "\"no\""
msgstr ""

msgid "Done"
msgstr "Готово"

#, c-format
msgid "One file"
msgid_plural "%d files"
msgstr[0] ""
msgstr[1] ""

#, fuzzy
#~ msgid "Gone"
#~ msgstr ""

msgid "%%"
msgstr ""
"""
XLIFF_1 = """<?xml version='1.0' encoding='UTF-8'?>
<!-- año -->
<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">
  <file source-language='en' original="a" datatype="plaintext"><body>
    <trans-unit id="1">
      <source>Open <g id="1">the file</g> of <x id="2" equiv-text="{{name}}"/> &amp; go</source>
      <note>A note</note>
    </trans-unit>
    <trans-unit id="2"><source>Save</source><target state="new" /></trans-unit>
    <trans-unit id="3"><source>Done</source><target state="final">Fertig</target></trans-unit>
    <group translate="no"><trans-unit id="4"><source>Brand</source></trans-unit></group>
    <trans-unit id="5"><source>One. Two.</source>
      <seg-source><mrk mtype="seg" mid="1">One.</mrk> <mrk mtype="seg" mid="2">Two.</mrk></seg-source>
      <target><mrk mtype="seg" mid="1">Eins.</mrk> <mrk mtype="seg" mid="2"/></target></trans-unit>
    <trans-unit id="6"><source>A <bpt id="1">&lt;b></bpt>bold<ept id="1">&lt;/b></ept> word</source></trans-unit>
  </body></file>
</xliff>"""
XLIFF_2 = """<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en"><file id="f">
<unit id="1"><segment state="initial"><source>Open <pc id="1">it</pc><ph id="2"/></source></segment>
<ignorable><source> </source></ignorable><segment><source>Done</source><target>Fertig</target></segment></unit>
</file></xliff>
"""
JSON = """{
\t"a" : "Open it", "n": 1.0e3,
\t"menu": {"items": ["Say \\"no\\"\\n", "", null, {"deep": "caf\\u00e9 é"}]},
\t"@a": {"description": "A note"}
}"""
ANDROID = """<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE resources [<!ENTITY app "App">]>
<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">
    <!-- A note -->
    <string name="a">Don\\'t <b>open</b> &app; for <xliff:g id="n">user %1$s</xliff:g></string>
    <string name="b" translatable="false">Brand</string>
    <string name="c">@string/a</string>
    <string name="d">"  It's   here"</string>
    <string name="e"><![CDATA[Go & see]]></string>
    <string-array name="f"><item>One\\ntwo</item></string-array>
    <plurals name="g">
        <item quantity="one">a file</item>
        <item quantity="other">many files</item>
    </plurals>
</resources>
"""
SRT = """1
00:00:01,000 --> 00:00:02,000 X1:40
{\\an8}<i>The waiter bought
a white</i>

2
00:00:02,100 --> 00:00:03,000
<i>suitcase last night.</i>

3
00:00:04,000 --> 00:00:05,000
- Who?
- The <b>old</b> doctor.
"""
VTT = """WEBVTT - A title

NOTE A note

STYLE
::cue { color: red }

intro
00:01.000 --> 00:02.000 align:start
<v Ana>Salt &amp; pepper,

00:02.000 --> 00:03.000
<v Ana>and <c.red>more</c> salt.
"""
HTML = """<!DOCTYPE html>
<html lang=en><head><meta charset=utf-8><title>A title</title><style>p > a { color: red }</style>
<script>if (a < b) write("<p>text</p>")</script></head>
<BODY><!-- A note --><nav><a href="/">Home</a> | <a href='/a?b&c'>About us</a></nav>
<p class=x>Run <code>make <b>all</b></code> &amp; see <a href="x" title="a title">the
   page</a><br>Next line <img src=a.png alt="an image">
<p translate="no">Brand <b>name</b><p>Caf&eacute; {{ user.name }}
<pre>some code</pre><ul><li>One<li><em>Two</em></ul></BODY></html>
"""
MARKDOWN = """---
title: A title
---
# A heading #

Run `make  all` and *see* [the **page**](a_b.md "a title"), or <https://a.org/x_y>
and [another], with ![an image](a.png) \\* &copy; <kbd>Ctrl key</kbd>.

> - [x] A long task that
>   runs on[^1]\\
>   and ends

```sh
make all
```

    some code

| One | Two |
|-----|-----|
| a \\| b | `c` d |

- <div title="x">In a
  block</div>

[another]: https://a.org "a title"
[^1]: A long note
"""
TEXT = "A title\n\n  The waiter bought a very white\n  suitcase last night.\nOne line.\n\t\n42\nNo end"
FILES = {
    "a.po": PO,
    "a.xlf": XLIFF_1,
    "b.xliff": XLIFF_2,
    "a.json": JSON,
    "strings.xml": ANDROID,
    "a.srt": SRT,
    "a.vtt": VTT,
    "a.html": HTML,
    "a.md": MARKDOWN,
    "a.txt": TEXT,
}
CATALOGUES = ("a.po", "a.xlf", "b.xliff")
