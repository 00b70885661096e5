"""Reading and writing whole files, with failures that name the file."""

import codecs
import errno
import os
import secrets
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from evacdesk.errors import InputError

HOME_VARIABLE = "EVACDESK_HOME"
LARGEST_UNPACKED = 2 * 1024**3
ZIP_SIGNATURE = b"PK"


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_bytes(path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError("there is no such file. Check its name and folder") from None
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})") from None
    if not content or content.isspace():
        raise InputError("the file is empty. Export or copy it again")
    return content


def as_text(content: bytes) -> str:
    """Text as editors and shells save it: UTF-8, UTF-16 with its mark, or else Windows-1252."""
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


@contextmanager
def unzipping() -> Iterator[None]:
    """Turn the many ways in which an archive can be broken into one message."""
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError, OverflowError):
        raise InputError("the archive is damaged, cut short or encrypted. Get a fresh copy") from None


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > LARGEST_UNPACKED:
        raise InputError(f"{member.filename} unpacks to more than {LARGEST_UNPACKED // 1024**3} GB")
    return archive.read(member)


def write_atomically(path: Path, content: bytes) -> None:
    with drafting(path) as draft, draft.open("xb") as stream:
        stream.write(content)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn whatever stops `path` from being written into one message."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: it cannot be written ({error.strerror or error}). Choose another place") from None


def require_writable(path: Path) -> None:
    """So that long work is not done in vain."""
    with writing(path):
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        tempfile.TemporaryFile(dir=path.resolve().parent).close()


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """A file to write in `path`'s stead, which leaves either the whole new file or the untouched old one."""
    target = path.resolve()
    draft = target.with_name(f".evacdesk-{secrets.token_hex(6)}.tmp")
    try:
        with writing(path):
            yield draft
            with draft.open("r+b") as stream:
                os.fsync(stream.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
