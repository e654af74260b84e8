"""The files of a folder or a zip archive, seen alike."""

import io
import os
import re
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from seismorisk._files._text import MAX_BYTES, FilePath, check_size, read_bytes
from seismorisk.errors import InputError

_MAX_FILES = 100_000
_MAX_UNPACKED = 2 * 10**9
_SYSTEM_FILE = re.compile(r"\.|~\$|__MACOSX$|thumbs\.db$|desktop\.ini$", re.IGNORECASE)


@dataclass(frozen=True)
class Item:
    relative: PurePosixPath
    source: str
    read: Callable[[], bytes]


def file_item(path: FilePath, relative: PurePosixPath | None = None) -> Item:
    return Item(relative or PurePosixPath(Path(path).name), str(path), partial(read_bytes, path))


def existing(path: FilePath) -> Path | None:
    try:
        expanded = Path(path).expanduser()
        return expanded if expanded.exists() else None
    except (OSError, RuntimeError):
        return None


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and not path.is_dir()


def list_files(root: Path) -> list[Item]:
    """Every file at any depth, less hidden ones, in an order that counts RSN68 before RSN125."""
    items = _members(root, str(root), PurePosixPath()) if is_archive(root) else _in_folder(root)
    return in_order(items)


def unpacked(archive: Item) -> list[Item]:
    """The files of a zip archive that lies in a folder or in another archive."""
    return in_order(_members(io.BytesIO(archive.read()), archive.source, archive.relative))


def in_order(items: Iterable[Item]) -> list[Item]:
    return sorted(items, key=_natural_order)


def is_system_file(name: str) -> bool:
    return bool(_SYSTEM_FILE.match(name))


def _natural_order(item: Item) -> tuple[str, str]:
    name = str(item.relative)
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name


def _in_folder(root: Path) -> list[Item]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be listed ({error.strerror}); check the path")

    items, seen = [], set()
    for folder, folders, names in os.walk(root, onerror=refuse, followlinks=True):
        real = Path(folder).resolve()
        if real in seen:  # a link back to a folder that is already listed
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not is_system_file(name))
        for path in (Path(folder, name) for name in names if not is_system_file(name)):
            if path.is_file() or not path.exists():  # a broken link is reported; a pipe would hang
                relative = PurePosixPath(path.relative_to(root).as_posix())
                items.append(file_item(path, relative))
        _check_count(len(items) + len(seen), root)
    return items


def _members(file: Path | io.BytesIO, source: str, prefix: PurePosixPath) -> list[Item]:
    try:
        # It stays open while its items live, since opening it reads the list of all members.
        archive = zipfile.ZipFile(file)
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile) as error:
        raise InputError(f"{source} is not a readable zip ({error}); download it again") from None
    members = archive.infolist()
    _check_count(len(members), source)
    if sum(m.file_size for m in members if m.file_size <= MAX_BYTES) > _MAX_UNPACKED:
        raise InputError(
            f"{source} unpacks to more than the limit of {_MAX_UNPACKED // 10**9} GB; "
            "unpack the records that you need, and name their folder"
        )
    paths = ((PurePosixPath(m.filename.replace("\\", "/")), m) for m in members if not m.is_dir())
    return [
        Item(
            prefix / str(path).lstrip("/"), f"{source}/{path}", partial(_unpack, archive, m, source)
        )
        for path, m in paths
        if not any(map(is_system_file, path.parts))
    ]


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, source: str) -> bytes:
    source = f"{source}/{member.filename}"
    check_size(member.file_size, source)
    if member.flag_bits & 1:
        raise InputError(f"{source} needs a password; unpack the archive, and name its folder")
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)
    except Exception as error:  # each compression method has errors of its own
        raise InputError(f"{source} cannot be unpacked ({error}); download it again") from None


def _check_count(count: int, root: Path | str) -> None:
    if count > _MAX_FILES:
        raise InputError(
            f"{root} holds more than the limit of {_MAX_FILES:,} files; "
            "name the folder that has the records"
        )
