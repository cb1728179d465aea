"""Outputs and locks under Windows's rules, which are imitated, so that these tests run on any system."""

import ntpath
import os
from types import SimpleNamespace

import pytest

from giati.errors import GiatiError, InputError
from giati.system import files, guard, interrupts
from giati.system.guard import Guard
from giati.system.locks import exclusive


@pytest.fixture
def windows_paths(monkeypatch):
    """Have `files` and `guard` use Windows's rules for paths, on a machine that has only the folder C:\\work."""

    def exists(path):
        return path in ("C:\\", "C:\\work")

    disk = {"exists": exists, "lexists": exists, "isdir": exists, "realpath": ntpath.normpath}
    windows_os = SimpleNamespace(**vars(os) | {"path": SimpleNamespace(**vars(ntpath) | disk), "sep": "\\"})
    monkeypatch.setattr(files, "os", windows_os)
    monkeypatch.setattr(guard, "os", windows_os)


@pytest.mark.parametrize("folder", ["Q:\\out\\de", "Q:/out", "\\\\server\\share\\out"])
def test_a_folder_on_an_absent_drive_is_an_error(folder, windows_paths):
    with pytest.raises(GiatiError, match="cannot be written: there is no"):
        Guard().check_folder(folder)
    with pytest.raises(GiatiError, match="cannot be written: there is no"), files.atomic_folder(folder, print):
        pass


def test_a_new_folder_is_made_from_the_nearest_that_exists(windows_paths):
    assert files.nearest_existing("C:/work/out/de") == "C:\\work"


@pytest.mark.parametrize("path, is_folder", [("out/", True), ("out\\", True), ("C:\\work", True), ("out", False)])
def test_either_slash_at_the_end_names_a_folder(path, is_folder, windows_paths):
    assert files.names_folder(path) == is_folder


def test_a_name_with_a_slash_at_the_end_never_becomes_a_file(tmp_path):
    with pytest.raises(InputError, match="it is a folder"):
        Guard().check_file(f"{tmp_path}/out/")


def test_a_path_in_another_case_is_the_same_path(windows_paths):
    assert guard.is_in_place("C:\\work\\de.po", "c:/Work/DE.po")


def test_files_whose_inodes_are_all_zero_are_told_apart_by_their_paths(tmp_path, monkeypatch):
    def stat_without_inode(path):
        status = os.stat(path)
        return SimpleNamespace(st_mode=status.st_mode, st_dev=status.st_dev, st_ino=0)

    monkeypatch.setattr(guard, "os", SimpleNamespace(**vars(os) | {"stat": stat_without_inode}))
    for name in ("input", "output"):
        (tmp_path / name).touch()
    checker = Guard(tmp_path / "input")
    checker.check_file(tmp_path / "output")
    with pytest.raises(InputError, match="also an input"):
        checker.check_file(tmp_path / "." / "input")


@pytest.fixture
def open_files_stay(monkeypatch):
    """Refuse to remove a file that this process has open, as Windows does."""
    if not os.path.isdir("/proc/self/fd"):
        pytest.skip("needs /proc")

    def unlink(path):
        if any(os.path.realpath(entry.path) == path for entry in os.scandir("/proc/self/fd")):
            raise PermissionError
        os.unlink(path)

    monkeypatch.setattr(interrupts, "os", SimpleNamespace(**vars(os) | {"unlink": unlink}))
    monkeypatch.setattr(interrupts, "sys", SimpleNamespace(platform="win32"))


def test_the_lock_file_is_closed_before_it_is_removed(tmp_path, open_files_stay):
    with exclusive(tmp_path / "model"):
        pass
    assert os.listdir(tmp_path) == []


def test_a_signal_closes_the_files_that_it_removes(tmp_path, open_files_stay):
    with exclusive(tmp_path / "model"):
        (clean_up,) = interrupts._clean_ups[-1:]
        clean_up()
        assert os.listdir(tmp_path) == []
