"""Turns a file into text, or names the format that it has instead."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import shlex
import zlib
from pathlib import Path
from typing import Callable

from .error import PointFileError

HEAD_BYTES = 4096
DECOMPRESSORS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress, b"\xfd7zXZ": lzma.decompress, b"BZh": bz2.decompress}
# UTF-32's mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16", codecs.BOM_UTF8: "utf-8-sig"}

EXPORT = "extract or export the points as CSV"
# PDAL's default of three decimals would round degrees to a hundred metres.
PDAL = "PDAL:\n  pdal translate {file} points.csv --writers.text.precision=9"
LASTOOLS = "LAStools:\n  las2txt -i {file} -o points.txt -parse xyz"
OTHER_FORMATS = [
    (rb"LASF", "a LAS or LAZ file", f"convert it with {LASTOOLS}\nor with {PDAL}"),
    (rb"(?i)ply[ \t]*[\r\n]", "a PLY file", f"convert it with {PDAL}"),
    (rb"# \.PCD|(#.*\n)*(VERSION .*\n)?FIELDS .*\nSIZE ", "a PCD file", f"convert it with {PDAL}"),
    (rb"ASTM-E57", "an E57 file", f"convert it with {PDAL}"),
    (rb"(\d+\s*\n){2}(\S+ \S+ \S+\s*\n){4}\S+ \S+ \S+ 0\b", "a PTX file", EXPORT),
    (rb"PK\x03\x04", "a zip archive or a spreadsheet", EXPORT),
    (rb"\xd0\xcf\x11\xe0", "a spreadsheet", EXPORT),
    (rb"PAR1", "a Parquet file", EXPORT)]


def text_of(path: Path) -> io.TextIOWrapper:
    content = _decompress(path.read_bytes())
    head = content[:HEAD_BYTES]
    _refuse_other_formats(head, path)
    encoding = _encoding(head)
    # An editor's byte-order mark hides the signature of a format that is text.
    _refuse_other_formats(head.decode(encoding, "replace").encode(), path)
    return io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")


def _refuse_other_formats(head: bytes, path: Path) -> None:
    for signature, description, advice in OTHER_FORMATS:
        if re.match(signature, head):
            raise PointFileError(f"this is {description}; "
                                 + advice.format(file=shlex.quote(str(path))))


def _decompress(content: bytes) -> bytes:
    for magic, decompress in DECOMPRESSORS.items():
        if content.startswith(magic):
            try:
                return decompress(content)
            except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error) as error:
                raise PointFileError(f"the compressed data is damaged ({error})") from None
    return content


def _encoding(head: bytes) -> str:
    for mark, name in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return name
    if b"\0" in head:
        raise PointFileError("this is binary, or UTF-16 with no byte-order mark; save it as UTF-8")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
        return "utf-8"
    except UnicodeDecodeError:
        # Numbers are ASCII in every code page, so a wrong guess can only spoil a name.
        return "cp1252"
