"""Listing the files of a project."""

import pytest

import giati
from giati.projects.walk import is_in_build_folder, walk_project


def test_files_and_links_are_listed_but_not_hidden_ones(tmp_path):
    for name in ("b/c/d.txt", "a.txt", ".git/config", "b/.hidden"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "dead").symlink_to("nothing")
    assert walk_project(tmp_path).names == ["a.txt", "b/c/d.txt", "dead", "loop"]


def test_the_walk_goes_on_past_an_unreadable_folder(tmp_path, make_unreadable):
    make_unreadable(tmp_path / "a" / "private")
    (tmp_path / "a" / "z.txt").touch()
    files = walk_project(tmp_path)
    assert files.names == ["a/z.txt"]
    assert files.unreadable == {"a/private": "Permission denied"}


def test_a_project_that_is_itself_unreadable_is_refused(tmp_path, make_unreadable):
    with pytest.raises(giati.InputError, match="project: cannot be read: Permission denied"):
        walk_project(make_unreadable(tmp_path / "project"))


def test_a_corpus_is_read_past_an_unreadable_folder(tmp_path, make_unreadable):
    make_unreadable(tmp_path / "private")
    (tmp_path / "a.tsv").write_text("la mesa\tthe table\n")
    corpus = giati.read_corpus(bitext=tmp_path)
    assert [pair.target for pair in corpus] == ["the table"]
    assert corpus.skipped == {"folders that cannot be read": [1, str(tmp_path / "private")]}


@pytest.mark.parametrize("name", ["node_modules/a/de.json", "app/build/de.json", "a.egg-info/a.txt", "Pods/a.strings"])
def test_a_file_in_a_build_folder(name):
    assert is_in_build_folder(name)


@pytest.mark.parametrize("name", ["build", "docs/build.md", "builder/de.json"])
def test_a_file_that_is_only_named_like_one(name):
    assert not is_in_build_folder(name)
