"""Writing the files of a small project, and asking what they lack."""

from pathlib import Path

import giati


def write_files(folder, texts):
    """Write each text under its name, which may have folders, in UTF-8 and with the line ends that it has."""
    for name, text in texts.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())


def missing_in(folder):
    """Return what `giati fill --check` lists, each as its file within the folder and its key."""
    remarks = giati.fill(folder, check=True).missing
    return [(Path(remark.file).relative_to(folder).as_posix(), remark.reason.split()[1]) for remark in remarks]
