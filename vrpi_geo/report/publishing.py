"""Putting a set of files into a folder: all of them or none."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.files import file_hash, locked
from vrpi_geo.progress import log

DRAFTS = ".vrpi-geo-drafts-"
MIXED = (
    "A run was stopped while it was replacing the files of its {kind} here. Some files may be new and others old, so "
    "they may not agree. Do not hand them out. Run the same command again, which puts the folder right."
)


def check_writable(folder: Path, names: Iterable[str]) -> None:
    """Raise ``InputError`` unless files of these names can be written in the folder. It leaves nothing behind."""
    with _explained(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise InputError(f"Cannot write to {folder}: {nearest} is a file. Choose another folder with --out.")
        _new_folder(nearest, ".vrpi-geo-check-").rmdir()
    for path in (folder / name for name in names):
        with _explained(path), suppress(FileNotFoundError):
            path.open("rb+").close()


def publish(folder: Path, files: Mapping[str, bytes], kind: str) -> list[Path]:
    """Write ``files``, by name, and remove those that the last set of this ``kind`` had and this one lacks.

    A hidden ledger in the folder holds the hash of each file written, so only a file that is still as it was written
    is ever removed or lost. On any failure, Ctrl-C included, the folder keeps the files that it had. Only a kill or a
    power cut can stop the renames half way. A notice stands in the folder while they run, and then stays there.
    """
    ledger = f".vrpi-geo-{kind}.sha256"
    check_writable(folder, [])
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with _explained(folder), locked(folder) as alone:
        check_writable(folder, files)
        ours = _unchanged(folder, ledger, files)
        stale = [name for name in ours if name not in files]
        check_writable(folder, stale)
        backups = _backups(folder, {name: content for name, content in files.items() if name not in ours})
        # The old files stay in the ledger, so that the next run finishes the work of one that is killed here.
        hashes = [*ours.items(), *((name, hashlib.sha256(content).hexdigest()) for name, content in files.items())]
        entries = "".join(f"{digest}  {name}\n" for name, digest in dict.fromkeys(hashes))
        copies = {backup: (folder / name).read_bytes() for name, backup in backups.items()}
        for abandoned in folder.glob(f"{DRAFTS}*") if alone else ():
            shutil.rmtree(abandoned, ignore_errors=True)
        drafts = _new_folder(folder, DRAFTS)
        try:
            notice = {_notice(kind): f"{MIXED.format(kind=kind)}\n".encode()}
            _swap(folder, drafts, {**notice, **copies, ledger: entries.encode(), **files}, [*stale, *notice])
        finally:
            shutil.rmtree(drafts, ignore_errors=True)
    for name, backup in backups.items():
        log.warning("%s had been edited or came from elsewhere. It was kept as %s.", folder / name, backup)
    return [folder / name for name in files]


def mixed_warning(folder: Path, kind: str) -> str | None:
    """What to tell someone who opens this folder, if it may hold files of two sets of this ``kind``."""
    notice = folder / _notice(kind)
    if notice.exists():
        with suppress(OSError), locked(folder):
            pass  # A run that is still writing takes its notice away before it lets go.
    return f"{folder}: {MIXED.format(kind=kind)}" if notice.exists() else None


def _notice(kind: str) -> str:
    return f"DO-NOT-USE-unfinished-{kind}.txt"


def _new_folder(parent: Path, prefix: str) -> Path:
    """An ordinary folder, made in one try.

    On Windows, ``tempfile.mkdtemp`` tries almost for ever where it may not write, and files that are moved out of its
    folder stay closed to other users.
    """
    folder = parent / f"{prefix}{uuid.uuid4().hex[:12]}"
    folder.mkdir()
    return folder


def _unchanged(folder: Path, ledger: str, files: Mapping[str, bytes]) -> dict[str, str]:
    """The hash of each file of the last set that is as it was written."""
    present = {path.name for path in folder.iterdir() if path.is_file()}
    lines = (folder / ledger).read_text("utf-8", errors="replace").splitlines() if ledger in present else []
    listed = {(name, digest) for digest, _, name in (line.partition("  ") for line in lines) if name in present}
    unchanged = {}
    for name in sorted({name for name, _ in listed}):
        if (name, digest := file_hash(folder / name)) in listed:
            unchanged[name] = digest
        elif name not in files:
            log.warning("%s is not part of this result. It was kept, since it has been edited.", folder / name)
    return unchanged


def _backups(folder: Path, files: Mapping[str, bytes]) -> dict[str, str]:
    """A free name for each file whose content one of these would replace."""
    backups = {}
    for name, content in files.items():
        if (folder / name).is_file() and (folder / name).read_bytes() != content:
            names = (f"{name}.{number}.bak" if number > 1 else f"{name}.bak" for number in count(1))
            backups[name] = next(backup for backup in names if not os.path.lexists(folder / backup))
    return backups


def _swap(folder: Path, drafts: Path, files: Mapping[str, bytes], removed: Iterable[str]) -> None:
    """Put the files in place in their order, and then remove the others. On a failure, undo that from the last step."""
    steps = [*((name, True) for name in files), *((name, False) for name in removed)]
    for name, content in files.items():
        with (drafts / f"new-{name}").open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
    for name in dict(steps):
        if (folder / name).exists():
            _keep(folder / name, drafts / f"old-{name}")
    touched: dict[str, None] = {}
    try:
        for name, is_written in steps:
            touched[name] = None
            with _explained(folder / name):
                if is_written:
                    (drafts / f"new-{name}").replace(folder / name)
                else:
                    (folder / name).unlink(missing_ok=True)
    except BaseException:
        for name in reversed(touched):
            with suppress(OSError):
                if (drafts / f"old-{name}").exists():
                    (drafts / f"old-{name}").replace(folder / name)
                else:
                    (folder / name).unlink()
        raise


def _keep(path: Path, backup: Path) -> None:
    try:
        backup.hardlink_to(path)
    except OSError:  # Memory sticks and many shared drives have no hard links.
        shutil.copy2(path, backup)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fix = "Choose another folder with --out."
        if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113, as Path.is_file may raise
            fix = "Close it if it is open in Excel or another program, or choose another folder with --out."
        raise InputError(f"Cannot write {path}: {error.strerror or error}. Nothing was changed. {fix}") from error
