"""Bytes to text, however they were saved."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from .errors import PasserbyError

SNIFFED = 2**20  # bytes from which a code page is judged
MARKS = {  # UTF-32's mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Code pages carry no mark. Each is tried in turn, by what ordinary words look like in it.
WESTERN = "cp1252"
_LATIN = "[À-ÖØ-öø-ÿŠšŽžŒœ\xa0°µ²³€£§©×–—‘’“”„…«»]"
CODE_PAGES = {
    WESTERN: rf"(?<![^\0-\x7f]){_LATIN}{{1,2}}(?![^\0-\x7f])",
    "cp1251": r"\b(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+)\b|[\xa0№«»–—°]",
    "euc_kr": "[가-힣]+",
    "gb2312": "[一-鿿　-〗！-～]+",
    "cp932": "[一-鿿　-ヿ！-～]+",
}
WIDER = {"euc_kr": "cp949", "gb2312": "gbk"}  # Windows' own forms of them


class Decoded(NamedTuple):
    text: str
    guessed: str | None  # the code page, if the bytes left it open


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """The text with Unix line ends and composed accents, and without the code fence or colours of a pasted snippet."""
    guessed = None
    if encoding := _wide_encoding(data) or encoding:
        try:
            text = data.decode(encoding)
        except LookupError:
            raise PasserbyError(f"There is no encoding called {encoding!r}: try utf-8, cp1250 or gbk") from None
        except ValueError:
            raise PasserbyError(f"{name} is not text in {encoding}, or is cut short") from None
    else:
        _refuse_binary(data[:4096], name)
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            guessed = _code_page(data, error.start)
            text = _mended(data) if guessed == WESTERN else data.decode(guessed, errors="backslashreplace")
    # Joined files have a mark at each seam, and fixed-width exports pad with NUL.
    for old, new in (("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\0", " ")):
        text = text.replace(old, new)
    if "```" in text or "\x1b" in text:
        text = re.sub(r"(?m)^```\w* *$|\x1b\[[\d;]*m", "", text)
    return Decoded(unicodedata.normalize("NFC", text), guessed)


def legible(text: str) -> str:
    """A file's name or a JSON string as text that can be saved: either may hold half of a character."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.encode(errors="backslashreplace").decode())


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the empty half of each digit.
    even, odd = data[0:400:2], data[1:400:2]
    for empty, filled, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if empty.count(0) > 0.6 * len(empty) and 0 not in filled:
            return encoding
    return None


def _refuse_binary(start: bytes, name: str) -> None:
    if start.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise PasserbyError(f"{name} is not a text file: unpack it, or if it is a spreadsheet, save it as CSV")
    if b"\0" in start and (b"\n" not in start or re.search(b"[\1-\7\16-\32]", start)):
        raise PasserbyError(f"{name} is not a text file")


def _code_page(data: bytes, fault: int) -> str:
    """The first code page in which the lines from the byte at `fault` on are ordinary words."""
    start = max(data.rfind(b"\n", 0, fault) + 1, fault - SNIFFED)
    sample = data[start : data.rfind(b"\n", fault, fault + SNIFFED) + 1 or fault + SNIFFED]
    if re.search(r"[^\0-\x7f]", data[max(0, start - SNIFFED) : start].decode(errors="ignore")):
        return WESTERN  # earlier lines were UTF-8
    for encoding, words in CODE_PAGES.items():
        if re.sub(words, "", sample.decode(encoding, errors="replace")).isascii():
            return WIDER.get(encoding, encoding)
    return WESTERN


def _mended(data: bytes) -> str:
    """UTF-8 with stray bytes of the Western code page. No two bytes become one letter, so names stay apart."""
    strays = {0xDC00 + byte: bytes([byte]).decode(WESTERN, errors="ignore") or chr(byte) for byte in range(128, 256)}
    return data.decode(errors="surrogateescape").translate(strays)
