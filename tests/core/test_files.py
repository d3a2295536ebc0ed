import errno
import os

import pytest

from tadpso_adapters.core.basics.files import is_same_file, write_whole


def test_a_save_that_fails_leaves_the_older_file_and_no_draft(tmp_path, monkeypatch):
    def disk_is_full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_whole(path := tmp_path / "page.html", "älter")
    monkeypatch.setattr(os, "fsync", disk_is_full)
    with pytest.raises(OSError, match=r"No space left.*page\.html"):
        write_whole(path, b"newer")
    assert path.read_text(encoding="utf-8") == "älter"
    assert list(tmp_path.iterdir()) == [path]


def test_a_missing_folder_is_reported_under_the_files_name(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"page\.html"):
        write_whole(tmp_path / "missing" / "page.html", "")


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links and modes")
def test_a_link_and_the_files_mode_are_kept(tmp_path):
    path, link = tmp_path / "private", tmp_path / "link"
    path.touch(0o600)
    link.symlink_to(path)
    write_whole(link, "new")
    assert link.is_symlink()
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)
    assert is_same_file(link, path)
    assert not is_same_file(path, tmp_path / "other")
