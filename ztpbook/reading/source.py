"""Get the bytes of a file, and decode them."""

import codecs
import os
import re
import warnings
from typing import IO, Any

from ztpgini._wording import quote

from . import limits
from .advice import Doubt

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old .xls workbook, or a workbook with a password",
    rb"PK.{28}mimetypeapplication/vnd\.oasis": "an OpenDocument file (.ods)",
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\0": "a Stata file (.dta)",
    rb"\$FL[23]@": "an SPSS file (.sav)",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": "a SAS file",
    rb"RD[XA][23]\n|X\n\0\0\0": "R data",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "R data, or compressed, as by gzip",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Feather file",
    rb"\x93NUMPY|\x80[\x04\x05]\x95": "a NumPy or pickle file",
    rb"MATLAB \d\.\d MAT|\x89HDF": "a MATLAB or HDF5 file",
    rb"SQLite format 3\0": "an SQLite database",
    rb"%PDF-": "a PDF",
}
# The control characters that mark a binary file. Text may have 9 to 13, 27, 31 and 127.
_CONTROL = bytes([*range(9), *range(14, 27), 28, 29, 30])
_NOT_IN_CP1252 = re.compile(b"[\x81\x8d\x8f\x90\x9d]")
# Half a megabyte, and the rest of its last line
_PIECE = re.compile(rb"(?s:.{1,500000}).*\n?")
_CHUNK_BYTES = 2**20
_SAMPLE_BYTES = 4000
_LEAST_SHARE_OF_ZEROS = 1 / 8  # of the bytes in UTF-16; a table all in ASCII has 1/2
_LEAST_RATIO_OF_SIDES = 4  # of the zeros at even and at odd positions, either way round
_MARKUP = re.compile(rb'(?i)\s*(<[?!]|<(html|table)\b|(\[\s*)?\{\s*"|\[\s*\d+\s*,|\{\\rtf)')
_ENCODINGS = [({"encoding": name}, "if that is its encoding") for name in ("utf8", "cp1252")]
SAVE_AS = "Save the table as CSV, or as xlsx with no password."


def load(source: Source) -> bytes:
    """Return the whole content, without seeking and without reading far past the size limit."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            limits.check(os.fstat(file.fileno()).st_size, limits.MAX_BYTES, "bytes")
            return load(file)
    if not hasattr(source, "read"):
        raise ValueError(f"source must be a path or an open file, not {type(source).__name__}.")
    chunks: list[Any] = []
    size = 0
    try:
        while chunk := source.read(_CHUNK_BYTES):
            size += len(chunk)
            limits.check(size, limits.MAX_BYTES, "bytes")
            chunks.append(chunk)
    except UnicodeError:
        raise ValueError(
            "The file was opened as text in the wrong encoding. Open it in binary mode."
        ) from None
    if chunks and isinstance(chunks[0], str):  # decoded already, so mark it against any guess
        return codecs.BOM_UTF8 + "".join(chunks).encode(errors="replace")
    data = b"".join(chunks)
    for signature, kind in _OTHER_FORMATS.items():
        if re.match(signature, data, re.DOTALL):
            raise ValueError(f"The file is {kind}. {SAVE_AS}")
    return data


def to_pieces(data: bytes, encoding: str | None, notes: list[str]) -> list[str]:
    """Decode the content into pieces of whole lines, refusing what is not a text table."""
    data = _unify_newlines(_decode(data, encoding, notes).encode(errors="replace"))
    # Byte-order marks also turn up inside files that were joined; Ctrl-Z ends a DOS file.
    data = data.replace(codecs.BOM_UTF8, b"").replace("\u200b".encode(), b"").rstrip(b"\x1a")
    _refuse_what_is_no_table(data)
    return [piece[0].decode() for piece in _PIECE.finditer(data)] or [""]


def _refuse_what_is_no_table(data: bytes) -> None:
    """Refuse binary data, and text in a markup language."""
    if found := [data.index(byte) for byte in _CONTROL if byte in data]:
        line = data.count(b"\n", 0, min(found)) + 1
        raise ValueError(f"Line {line} has a control character, so the file is not text. {SAVE_AS}")
    if _MARKUP.match(data):
        raise ValueError(f"The file is HTML, XML, JSON or RTF. {SAVE_AS}")


def _unify_newlines(data: bytes) -> bytes:
    """End every line with a line feed alone."""
    if b"\r" not in data:
        return data
    # Python's csv module writes \r\r\n on Windows to a file opened without newline="".
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Decode by the byte-order mark, else by the encoding that was given, else by a guess."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data):
        return _decode_as(data, known)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        guess = "latin-1" if _NOT_IN_CP1252.search(data) else "cp1252"
        notes.append(f"The file is not UTF-8, so {guess} was assumed; --encoding sets another.")
        return data.decode(guess)


def _unmarked_utf16(data: bytes) -> str | None:
    """Recognise UTF-16 by the zero byte that goes with each digit and line break."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    fewer, more = sorted([even, odd])
    zeros_are_common = more > 1 and more > _LEAST_SHARE_OF_ZEROS * len(sample)
    zeros_keep_to_one_side = more > _LEAST_RATIO_OF_SIDES * fewer
    if not (zeros_are_common and zeros_keep_to_one_side):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_as(data: bytes, encoding: str) -> str:
    """Decode in one encoding, or say on which line it fails."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = _unify_newlines(data[: error.start].replace(b"\0", b"")).count(b"\n") + 1
        problem = f"Line {line} is not valid {quote(encoding)}: the file is damaged or not in it."
        raise Doubt(problem, _ENCODINGS) from None
    except (LookupError, ValueError):
        raise ValueError(
            f"--encoding {quote(encoding)} is not a text encoding such as utf-8 or cp1252."
        ) from None
