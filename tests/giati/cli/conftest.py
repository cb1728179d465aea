"""The fixture `project`, which runs commands on files that a test gives as text."""

import pytest


class ProjectFolder:
    """A folder with one `model` in it. `errors` is what the last command printed on standard error."""

    def __init__(self, folder, command):
        self.folder = folder
        self.model = folder / "model"
        self._command = command

    def run(self, *arguments, status=0, **files):
        """Run a command, check its exit status, and return its output.

        Each of `files` is a flag and its file's text or bytes: `input="a"` writes the file and adds `--input FILE`.
        """
        for flag, data in files.items():
            path = self.folder / flag
            path.write_bytes(data if isinstance(data, bytes) else data.encode())
            arguments += (f"--{flag}", path)
        actual_status, output, self.errors = self._command(*arguments)
        assert actual_status == status, self.errors
        return output

    def train(self, source, target, links=None, *flags, recipe="phrase", status=0):
        """Train the model, and return its bytes. If training is to fail, check that it writes no model."""
        files = {"source": source, "target": target}
        if links is not None:
            files["alignments"] = links
        self.run("train", "--recipe", recipe, "--output", self.model, "--threads", 1, *flags, status=status, **files)
        assert self.model.exists() == (status == 0)
        return None if status else self.model.read_bytes()

    def decode(self, text, *flags, status=0):
        return self.run("decode", self.model, *flags, input=text, status=status)


@pytest.fixture
def project(tmp_path, command):
    return ProjectFolder(tmp_path, command)
