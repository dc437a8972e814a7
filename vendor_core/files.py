"""Reading and writing users' files, with errors that name them."""

import codecs
import io
import os
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from .errors import PasserbyError

PathLike = str | os.PathLike[str]

MAX_FILE_BYTES = 2**30


def read_bytes(path: PathLike) -> bytes:
    path = Path(path)
    try:
        if path.is_dir():
            raise PasserbyError(f"{path} is a folder: choose a file")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise PasserbyError(f"{path.name} is larger than 1 GB: split it")
        return path.read_bytes()
    except OSError as error:
        raise PasserbyError(f"Cannot read {path}: {error.strerror}") from error


def read_text(path: PathLike) -> str:
    """Text in UTF-8, in UTF-16 with a byte-order mark, or else in the Western Windows code page."""
    data = read_bytes(path)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data:
        raise PasserbyError(f"{Path(path).name} is not a text file")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def read_arrays(path: PathLike, what: str) -> dict[str, np.ndarray]:
    return unpack_arrays(read_bytes(path), Path(path).name, what)


def unpack_arrays(data: bytes, name: str, what: str) -> dict[str, np.ndarray]:
    """The arrays of a NumPy archive. Pickled ones are refused."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * MAX_FILE_BYTES:
                raise PasserbyError(f"{name} unpacks to more than 4 GB: split it")
            return {
                member.removesuffix(".npy"): np.lib.format.read_array(archive.open(member), allow_pickle=False)
                for member in archive.namelist()
            }
    except (zipfile.BadZipFile, zlib.error, ValueError, EOFError, OSError, RuntimeError, MemoryError) as error:
        raise PasserbyError(f"{name} is not {what}, or is damaged") from error


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A temporary file to write, with the same suffix, which replaces `path` only if all goes well."""
    path = Path(path).absolute()
    temporary = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        temporary.replace(path)
    except OSError as error:
        raise PasserbyError(f"Cannot write {path}: {error.strerror}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()
