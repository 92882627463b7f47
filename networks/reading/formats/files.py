"""From a path to its content: out of any compression and archives, and into UTF-8."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from burstwise.networks.core.errors import InputError, suggest
from burstwise.networks.core.text import undecoded
from burstwise.networks.reading.options import ReadingOptions

MOST_BYTES = 4 * 2**30
MOST_LAYERS = 4
MOST_CELLS = 100_000_000
# Contact lists shrink about tenfold. Small files are let off, since they can do no harm.
MOST_EXPANSION = 200
HARMLESS_BYTES = 64 * 2**20

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar[\0 ][0 ]",
}
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_PAPERWORK = re.compile(r"(?i)(^|/)(\.[^/.]|__MACOSX/|readme|licen[cs]e|meta\.|ent\.)")
# UTF-32 comes first, since its mark begins like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def unpack(path: Path, options: ReadingOptions, notes: list[str]) -> bytes:
    """The content of the file. What it is packed in is told from its bytes, not its name."""
    content = _load(path)
    allowance = min(MOST_BYTES, max(HARMLESS_BYTES, MOST_EXPANSION * len(content)))
    for _ in range(MOST_LAYERS + 1):
        packing = next((name for name, mark in _SIGNATURES.items() if re.match(mark, content)), "")
        try:
            if not packing or (packing == "zip" and _is_workbook(content, allowance)):
                return content
            stream, member = _open(packing, io.BytesIO(content), options.member)
            with stream:
                content = _drain(stream, allowance)
        except InputError:
            raise
        except (*_DAMAGE, tarfile.TarError):
            raise InputError(
                f"its {packing} data are cut short or damaged. Download or copy the file again"
            ) from None
        except RuntimeError:
            raise InputError(
                "the archive is encrypted, or compressed by an unusual method. Unpack it first"
            ) from None
        notes.append(f"Unpacked {member} from {packing}." if member else f"Unpacked {packing}.")
    raise InputError(f"it is packed more than {MOST_LAYERS} layers deep. Unpack it first")


def _load(path: Path) -> bytes:
    if path.is_dir():
        raise InputError("this is a folder. Name the file of contacts inside it")
    try:
        with path.open("rb") as stream:
            content = b"" if path.stat().st_size > MOST_BYTES else stream.read(MOST_BYTES)
            if stream.read(1):
                raise InputError(
                    f"it is larger than the limit of {MOST_BYTES >> 30} GiB. Save it as "
                    "Parquet, which has no such limit"
                )
    except FileNotFoundError:
        raise InputError("there is no such file. Check the name and the folder") from None
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror}). Check the path") from None
    return content


def _is_workbook(content: bytes, allowance: int) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
            return False
        _refuse_beyond(allowance, sum(entry.file_size for entry in archive.infolist()))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as sheet:
                    _refuse_vast_sheet(sheet.read(2**12))
        return True


def _refuse_vast_sheet(beginning: bytes) -> None:
    """A sheet is loaded as a full grid, so one far-off cell could exhaust the memory."""
    if corner := re.search(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"', beginning):
        columns = sum((letter - 64) * 26**power for power, letter in enumerate(corner[1][::-1]))
        if columns * int(corner[2]) > MOST_CELLS:
            raise InputError(
                f"a sheet reaches to {corner[1].decode()}{int(corner[2])}, beyond the limit of "
                f"{MOST_CELLS:,} cells. Delete the stray cells, or save the table as CSV"
            )


def _open(
    packing: str, packed: IO[bytes], wanted: str | None
) -> tuple[IO[bytes] | io.BufferedIOBase, str | None]:
    if packing == "zip":
        archive = zipfile.ZipFile(packed)
        member = _choose([name for name in archive.namelist() if not name.endswith("/")], wanted)
        return archive.open(member), member
    if packing == "tar":
        bundle = tarfile.TarFile(fileobj=packed)
        member = _choose([entry.name for entry in bundle if entry.isfile()], wanted)
        return bundle.extractfile(member) or io.BytesIO(), member
    if packing == "gzip":
        return gzip.open(packed), None
    return (bz2.open(packed) if packing == "bzip2" else lzma.open(packed)), None


def _choose(members: list[str], wanted: str | None) -> str:
    if not members:
        raise InputError("the archive is empty. Download or copy the file again")
    if wanted is None:
        fitting = [name for name in members if not _PAPERWORK.search(name)] or members
    else:
        fitting = [name for name in members if wanted in (name, PurePosixPath(name).name)]
        if not fitting:
            raise InputError(f"the archive has no `member` '{wanted}'. {suggest(wanted, members)}")
    if len(fitting) > 1 and wanted not in fitting:
        raise InputError(
            f"the archive holds {len(fitting)} files, among them {', '.join(fitting[:8])}. "
            "Name one with `member`"
        )
    return wanted if wanted in fitting else fitting[0]


def _drain(stream: IO[bytes] | io.BufferedIOBase, allowance: int) -> bytes:
    content = io.BytesIO()
    while block := stream.read(2**22):
        content.write(block)
        _refuse_beyond(allowance, content.tell())
    return content.getvalue()


def _refuse_beyond(allowance: int, size: int) -> None:
    if size > allowance:
        raise InputError(
            f"it expands to more than {allowance >> 20:,} MiB, the limit for an archive of its "
            "size. If you trust it, unpack it first"
        )


def decode(content: bytes, options: ReadingOptions, notes: list[str]) -> bytes:
    """The text in UTF-8, without a byte-order mark, and with every line ending in a line feed."""
    if options.encoding or not content.isascii() or b"\0" in content[:4]:
        encoding = options.encoding or _detect(content, notes)
        try:
            content = content.decode(encoding).encode().removeprefix(codecs.BOM_UTF8)
        except UnicodeDecodeError as error:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(
                f"line {line} has the byte 0x{content[error.start]:02x}, which is not {encoding}. "
                "Correct it, or name the file's `encoding`"
            ) from None
        except UnicodeEncodeError as error:
            line = error.object.count("\n", 0, error.start) + 1
            raise undecoded(f"line {line} has", error.object[error.start]) from None
    if b"\r" in content:
        # Python's csv module, given a text file on Windows, ends its lines in CR CR LF.
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content


def _detect(content: bytes, notes: list[str]) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and b"\0" not in content[:4] and _is_mostly_utf8(content):
        encoding = "utf-8"
    if encoding is not None:
        notes.append(f"The text is in {encoding.upper()}.")
        return encoding

    import charset_normalizer

    # Only the words that are not ASCII tell code pages apart, and digits would drown them.
    words = re.findall(rb"(?<![A-~\x80-\xff])[A-~]*+[\x80-\xff][A-~\x80-\xff]*", content)
    evidence = content if b"\0" in content[:4] else b" ".join(dict.fromkeys(words))
    matches = charset_normalizer.from_bytes(evidence)
    best = matches.best()
    if best is None:
        raise InputError(
            "it is not text in a known encoding, Parquet or a workbook. If it is text, name its "
            "`encoding`"
        )
    western = any("cp1252" in match.could_be_from_charset for match in matches)
    encoding = "cp1252" if western else best.encoding
    notes.append(f"The text is not UTF-8, and was guessed to be {encoding}; `encoding` sets it.")
    return encoding


def _is_mostly_utf8(content: bytes) -> bool:
    """A few stray bytes are a fault to report: no other encoding would mend them."""
    text = content.decode(errors="ignore")
    stray = len(content) - len(text.encode())
    return stray <= len(text) - len(text.encode("ascii", "ignore"))
