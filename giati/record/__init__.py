"""The *record*: what giati remembers of a project between runs, in a folder named `.giati`.

A *draft* is a translation that giati wrote and no person has checked. Most formats of catalogue cannot mark one, so the
record tells drafts from people's work. It has three parts, each with a file for each language:

| Part | A line holds | Module |
|---|---|---|
| drafts | A text that giati wrote, its source, and what became of it | texts.py; following.py finds it again |
| held-back | A draft that was not sure enough to be written | texts.py |
| sources | Checksums of a person's translation, and of the source that it was made for | sources.py |

Each line stands alone, and their order means nothing. So git may merge two branches by keeping the lines of both.
"""
