"""Drafts as Windows needs them, on a stand-in for its folders."""

import os
import tempfile
from types import SimpleNamespace

import pytest

from vrpi_geo.errors import InputError
from vrpi_geo.report.publishing import check_writable, publish


def test_a_folder_that_refuses_is_asked_once(tmp_path, monkeypatch):
    tries = []

    def refuse(path, mode=0o777):
        tries.append(path)
        assert len(tries) == 1
        raise PermissionError(13, "Access is denied")

    # On Windows os.access calls every folder writable, and tempfile then takes the refusal for a name in use.
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**{**vars(os), "name": "nt", "mkdir": refuse}))
    monkeypatch.setattr(os, "mkdir", refuse)
    with pytest.raises(InputError, match="Access is denied"):
        check_writable(tmp_path, [])


def test_drafts_are_not_made_in_a_private_folder(tmp_path, monkeypatch):
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), mkdir(path, mode)))
    publish(tmp_path, {"plan.json": b"{}"}, "plan")
    assert set(modes) == {0o777}  # Windows turns 0o700 into an access list for the owner alone, which files inherit.
    assert sorted(path.name for path in tmp_path.iterdir() if path.is_dir() or path.suffix == ".json") == ["plan.json"]
