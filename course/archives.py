"""List the files in a folder or zip archive, including those in nested archives.

Nothing is extracted to disk, so a path in an archive cannot choose where a file is written.
"""

import io
import lzma
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

MAX_DOWNLOAD_BYTES = 2**30  # uncompressed size of the whole download
MAX_STUDENT_BYTES = 200 * 2**20  # uncompressed size of one student's zip
MAX_FILES = 20_000  # in any one zip
_MAX_ZIP_DEPTH = 3  # levels of nested zips
_ZIP_ERRORS = zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, OSError


class File(NamedTuple):
    parts: tuple[str, ...]  # its path, in which a zip counts as a folder
    read: Callable[[], bytes] | None = None  # None for an empty folder or a bad entry
    problem: str = ""

    @property
    def path(self) -> str:
        return "/".join(self.parts)

    @property
    def suffix(self) -> str:
        return Path(self.parts[-1]).suffix.lower()


def list_files(source: Path, ignored: Path) -> list[File]:
    """List `source`, skipping the folder `ignored`. Raises `ValueError` if it is unreadable."""
    if source.is_dir():
        return list(_walk_folder(source, (), ignored.resolve()))
    if not source.is_file():
        raise ValueError(f"{source} is not a folder or a zip: it does not exist")
    try:
        return _walk_zip(source, (), MAX_DOWNLOAD_BYTES, 1)
    except ValueError as error:
        raise ValueError(f"{source} {error}") from None


def sanitize(name: str) -> str:
    """Normalize a file name across platforms, and escape its unprintable characters."""
    name = name.encode(errors="surrogateescape").decode(errors="backslashreplace")
    name = re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02x}", name)
    return unicodedata.normalize("NFC", name)


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "__")) and name != "__init__.py"


def _walk_folder(folder: Path, prefix: tuple[str, ...], ignored: Path) -> Iterator[File]:
    for entry in sorted(folder.iterdir()):
        parts = (*prefix, sanitize(entry.name))
        if _is_hidden(entry.name) or entry.resolve() == ignored:
            continue
        if entry.is_file():
            is_only_file = not prefix and len(list(folder.glob("[!.]*"))) == 1
            limit = MAX_DOWNLOAD_BYTES if is_only_file else MAX_STUDENT_BYTES
            yield from _expand_zip(File(parts, entry.read_bytes), limit, 0)
        elif entry.is_dir() and not (prefix and entry.is_symlink()):
            yield from list(_walk_folder(entry, parts, ignored)) or [File(parts)]


def _expand_zip(file: File, limit: int, depth: int) -> list[File]:
    """Return the file, or its contents if it is a zip. A bad zip becomes an error entry."""
    if file.suffix != ".zip" or file.read is None:
        return [file]
    try:
        if depth >= _MAX_ZIP_DEPTH:
            raise ValueError("lies inside too many other zips")
        return _walk_zip(io.BytesIO(file.read()), file.parts, limit, depth + 1) or [file]
    except (ValueError, OSError) as error:
        return [File(file.parts, None, f"{file.path} {error}.")]


def _walk_zip(
    source: Path | io.BytesIO, prefix: tuple[str, ...], limit: int, depth: int
) -> list[File]:
    try:
        archive = zipfile.ZipFile(source)
    except _ZIP_ERRORS:
        raise ValueError("is not a zip, or was cut short") from None
    members = archive.infolist()
    size = sum(member.file_size for member in members)
    if size > limit or len(members) > MAX_FILES:
        raise ValueError(
            f"unpacks to {size / 2**20:,.0f} MB in {len(members):,} files, and the limits are "
            f"{limit // 2**20:,} MB and {MAX_FILES:,} files"
        )
    files = []
    for member in members:
        names = [n for n in re.split(r"[/\\]", _member_name(member)) if n not in ("", ".")]
        parts = (*prefix, *map(sanitize, (name for name in names if name != "..")))
        if ".." in names:
            problem = f"{sanitize('/'.join(names))} points outside its zip, and was left out."
            files.append(File(parts or ("?",), None, problem))
        elif names and not member.is_dir() and not any(map(_is_hidden, names)):
            file = File(parts, partial(_read_member, archive, member))
            share = MAX_STUDENT_BYTES if depth == 1 else limit // len(members)
            files += _expand_zip(file, min(share, limit), depth)
    return files


def _member_name(member: zipfile.ZipInfo) -> str:
    """Decode a member's name. Many programs write UTF-8 without setting the flag for it."""
    try:
        is_declared = member.flag_bits & 0x800
        return member.filename if is_declared else member.filename.encode("cp437").decode()
    except UnicodeError:
        return member.filename


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)  # never trust the stream to end
    except _ZIP_ERRORS:
        raise ValueError("is damaged or has a password") from None
