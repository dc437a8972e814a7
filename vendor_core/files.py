"""Reading and writing users' files, with errors that name them."""

import errno
import io
import lzma
import math
import os
import sys
import tokenize
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from .decoding import decode
from .errors import PasserbyError

PathLike = str | os.PathLike[str]

MAX_FILE_BYTES = 2**30
# What zipfile, its decompressors and NumPy's header parser raise on a damaged archive.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, tokenize.TokenError, SyntaxError),
    *(ValueError, TypeError, EOFError, OSError, RuntimeError, MemoryError),
)


def read_bytes(path: PathLike, limit: int = MAX_FILE_BYTES) -> bytes:
    path = Path(path)
    with reading(path):
        if path.is_dir():
            raise PasserbyError(f"{path} is a folder: choose a file")
        check_size(path.name, path.stat().st_size, limit)
        with path.open("rb") as file:
            data = file.read() if path.is_file() else file.read(limit + 1)  # a pipe has no size
    check_size(path.name, len(data), limit)
    return data


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns the system's refusal into a message."""
    try:
        yield
    except OSError as error:
        raise PasserbyError(f"Cannot read {path}: {error.strerror}") from error


def check_size(name: str, size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        most = f"{limit // 2**30} GB" if limit >= 2**30 else f"{limit // 2**20} MB"
        raise PasserbyError(f"{name} is larger than {most}, the most that Passerby reads of such a file")


def read_text(path: PathLike, limit: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit), Path(path).name).text


def read_arrays(path: PathLike, what: str, most_rows: float = math.inf) -> dict[str, np.ndarray]:
    return unpack_arrays(read_bytes(path), Path(path).name, what, most_rows)


def unpack_arrays(data: bytes, name: str, what: str, most_rows: float = math.inf) -> dict[str, np.ndarray]:
    """The arrays of a NumPy archive. Pickled ones are refused, and sizes are checked before anything is unpacked."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > 4 * MAX_FILE_BYTES:
                raise PasserbyError(f"{name} unpacks to more than 4 GB: split it")
            if max((_rows(archive, member) for member in members), default=0) > most_rows:
                raise PasserbyError(f"{name} has more than {most_rows:,} rows: split it")
            return {member.filename.removesuffix(".npy"): _array(archive, member) for member in members}
    except _DAMAGE as error:
        raise PasserbyError(f"{name} is not {what}, or is damaged") from error


def _array(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> np.ndarray:
    with archive.open(member) as file:
        array = npy.read_array(file, allow_pickle=False)
    if array.dtype.kind == "U" and array.nbytes:  # NumPy takes any number for a character, and Python does not
        codes = array.ravel().view(f"{array.dtype.byteorder}u4")
        if codes.max() > sys.maxunicode or (codes.max() >= 0xD800 and ((codes >= 0xD800) & (codes < 0xE000)).any()):
            raise ValueError("not text")
    return array


def _rows(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """An array's length by its header, which must not promise more than the member holds."""
    with archive.open(member) as file:
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
    if math.prod(shape) * max(dtype.itemsize, 1) > member.file_size or max(shape, default=0) > 4 * MAX_FILE_BYTES:
        raise ValueError("the header is wrong")
    return shape[0] if shape else 1


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A temporary file to write, with the same suffix, which replaces `path` only if all goes well."""
    path = Path(path).absolute()
    temporary = path.parent / f".{uuid.uuid4().hex}{path.suffix}"
    try:
        if path.exists() and not path.is_file():
            raise PasserbyError(f"Cannot write {path}: it is a folder or a device, so give the name of a file")
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        _flush(temporary, os.O_RDWR)  # or after a power cut the new name could lead to an empty file
        temporary.replace(path)
        with suppress(OSError):  # Windows cannot open a folder
            _flush(path.parent, os.O_RDONLY)
    except OSError as error:
        raise PasserbyError(f"Cannot write {path}: {error.strerror}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network shares cannot
            raise
    finally:
        os.close(descriptor)
