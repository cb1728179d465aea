"""Models of every released format version open whole, and translate as they did. saved_models.py wrote them."""

import json
import re
import shutil
from pathlib import Path

import pytest

import giati
from giati.modelfile import VERSION
from giati.training.settings import RECIPES

MODELS = Path(__file__).parent / "models"
FOLDERS = [MODELS / f"v{version}" for version in range(1, VERSION + 1)]
# The bonus of a learnt phrase is not stored in a model, and version 4 weighs it otherwise. These scores include one.
SCORED_WITH_ANOTHER_BONUS = {
    ("v3", "overlay", "Ana no encontró la llave."),
    ("v3", "kept-counts", "Pedro lo vio ayer en Oslo."),
}
each_version = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def expected(folder):
    """Return what the release that wrote a folder of models recorded of them."""
    return json.loads((folder / "expected.json").read_text("utf-8"))


def name_of(path):
    return path.relative_to(MODELS).as_posix()


ALL_PATHS = sorted(MODELS.rglob("*.giati"))
TAGGED_PATHS = [path for path in ALL_PATHS if path.parent.name == "tagged"]
every_model = pytest.mark.parametrize("path", ALL_PATHS, ids=name_of, indirect=True)
with_tags = pytest.mark.parametrize("path", TAGGED_PATHS, ids=name_of, indirect=True)


@pytest.fixture(params=[path for path in ALL_PATHS if path not in TAGGED_PATHS], ids=name_of)
def path(request):
    """Each saved model in turn, but for those with tags, which take other input."""
    if request.param.stem == "wfst":
        pytest.importorskip("pynini")
    return request.param


def recorded(path):
    """Return a saved model's recorded translation of each source."""
    return {source: text for source, (text, _) in expected(path.parent)["translations"][path.stem].items()}


@every_model
def test_model_opens_whole_and_translates_as_recorded(path, tmp_path):
    # A network's layers round their inputs, and so enlarge the differences between processors.
    model = giati.load(path)
    margin = 0.02 if "neural" in path.stem else 1e-3
    for source, (text, score) in expected(path.parent)["translations"][path.stem].items():
        translation = model.translate(source)
        assert translation.text == text
        if (path.parent.name, path.stem, source) not in SCORED_WITH_ANOTHER_BONUS:
            assert translation.score == pytest.approx(score, abs=margin)
        assert model.explain(source).text == text
    model.save(tmp_path / "again")
    assert giati.load(tmp_path / "again").info() == model.info()
    if FOLDERS[-1] in path.parents:
        assert (tmp_path / "again").read_bytes() == path.read_bytes()


def test_every_recipe_has_a_model_of_the_current_version():
    for folder in (FOLDERS[-1], FOLDERS[-1] / "kept"):
        assert set(RECIPES) <= {path.stem for path in folder.glob("*.giati")}


@pytest.fixture
def run(path, command, tmp_path, monkeypatch):
    """Give a function that runs a command on a copy of the model, in a folder that has its sources and its pairs.

    It returns what was printed. If the command fails with an error that matches `refusal`, it returns None.
    """
    monkeypatch.chdir(tmp_path)
    shutil.copy(path, "model")
    Path("sources.txt").write_text("".join(f"{source}\n" for source in recorded(path)), "utf-8")
    Path("pairs.tsv").write_text("".join(f"{s}\t{t}\n" for s, t in recorded(path).items()), "utf-8")

    def run(name, *arguments, model="model", refusal=None):
        status, out, err = command(name, model, *arguments)
        assert status == 0 or (status == 2 and refusal and re.search(refusal, err)), err
        return None if status else out

    run.decode = lambda model="model": run("decode", "--input", "sources.txt", model=model).splitlines()
    return run


@with_tags
def test_a_saved_model_with_tags_works_with_its_commands_and_refuses_the_others(path, run):
    assert run.decode() == list(recorded(path).values())
    assert json.loads(run("inspect", "--json"))["corpus"]["pairs"] >= 20
    assert run("export", "--format", "openfst", "--output", "fst", refusal="with tags") is None
    assert run("prune", "--size", 1000, "--output", "pruned", refusal="with tags") is None
    Path("new.tsv").write_text("ir\tvoy\tV;PRS;1;SG\n", "utf-8")
    run("update", "--bitext", "new.tsv")
    assert giati.load("model").translate("ir", tags="V;PRS;1;SG").text == "voy"


def test_a_saved_model_works_with_decode_translate_inspect_and_export(path, run):
    assert run.decode() == list(recorded(path).values())
    assert run("translate", "sources.txt", "--output", "-").splitlines() == list(recorded(path).values())
    assert json.loads(run("inspect", "--json"))["corpus"]["pairs"] >= 20
    has_ngrams = giati.load(path).info()["recipe"] != "distilled"
    run("export", "--format", "arpa", "--output", "arpa", refusal=None if has_ngrams else "no ARPA form")
    assert any(Path("arpa").glob("*.arpa")) == has_ngrams
    is_plain = path.stem in ("word", "phrase", "preordered", "kept-counts", "distilled", "student", "g2p", "g2p-neural")
    run("export", "--format", "openfst", "--output", "fst", refusal=None if is_plain else "more than one transducer")
    if is_plain:
        assert Path("fst/transducer.fst.txt").exists()


def test_a_saved_model_works_with_tune(path, run):
    run("tune", "--dev-bitext", "pairs.tsv", "--threads", 1)
    assert json.loads(run("inspect", "--json"))["tuning"]["pairs"] == len(recorded(path))
    assert all(run.decode())


def test_a_saved_model_works_with_update(path, run):
    source, target = ("zebra", "Z IY B R AH") if "g2p" in path.stem else ("Ana compró pan.", "Ana bought bread.")
    Path("new.tsv").write_text(f"{source}\t{target}\n", "utf-8")
    is_student = path.stem in ("student", "distilled") and giati.load(path).info()["recipe"] == "phrase"
    keeps_counts = "kept" in path.as_posix().rpartition("models")[2] and not is_student
    needs_counts = path.stem in ("templates", "wfst", "cascade", "second-pass")
    for flags, is_able in ((["--bitext", "new.tsv"], keeps_counts or not needs_counts), (["--fold"], keeps_counts)):
        if run("update", *flags, refusal=None if is_able else "--keep-counts") is not None:
            updated = giati.load("model")
            assert updated.translate(source).text == target
            assert updated.weights == giati.load(path).weights
            assert all(run.decode())
    run("tune", "--dev-bitext", "pairs.tsv", "--threads", 1)


def test_a_saved_model_works_with_prune(path, run):
    size = giati.load(path).info()["bytes"]["total"] - 64
    run("prune", "--size", size, "--output", "pruned")
    assert Path("pruned").stat().st_size <= size
    assert all(run.decode("pruned"))


def test_a_saved_model_works_with_distill(path, run):
    refusal = "categories" if path.stem in ("cascade", "second-pass") else None
    if run("distill", "--text", "sources.txt", "--output", "student", "--threads", 1, refusal=refusal) is not None:
        assert all(run.decode("student"))


@every_model
def test_a_saved_model_works_with_serve(path):
    clients = pytest.importorskip("fastapi.testclient")
    from giati.decoding.serving.app import make_app
    from giati.decoding.serving.models import ServedModel, ServedModels
    from giati.decoding.serving.work import WorkQueue

    models = ServedModels([str(path)], lambda name: ServedModel(giati.load(name)._translator, None, None))
    client = clients.TestClient(make_app(models, WorkQueue(1, 1)), base_url="http://localhost")
    for source, text in recorded(path).items():
        for route in ("/translate", "/explain"):
            assert client.post(route, json={"text": source}).json()["text"] == text


@each_version
def test_kept_counts_take_new_pairs(folder):
    model = giati.load(folder / "kept-counts.giati").update([("Ana compró pan.", "Ana bought bread.")], threads=1)
    assert model.translate("Ana compró pan.").text == "Ana bought bread."
    assert model.translate("Elena lo vio ayer.").text == "Elena saw it yesterday."


@each_version
def test_aligner_links_as_recorded(folder):
    rows = expected(folder)["links"]
    links_by_pair = giati.align([row[:2] for row in rows], aligner=folder / "es-en.aligner", threads=1)
    assert [" ".join(f"{i}-{j}" for i, j in links) for links in links_by_pair] == [row[2] for row in rows]
