"""Text encodings, and escaping for spreadsheet cells."""

import codecs
import re

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_CODECS_WITH_BOM = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x19]")
_NEEDS_GUARD = re.compile(r"['\t\r\n]|\s*[=+\-@＝＋－＠]")


def decode(
    data: bytes, name: str, encoding: str | None = None, *, controls: bool = False
) -> tuple[str, str]:
    """The text with no byte-order mark, and a codec that appends to it without adding one.

    A mark outranks `encoding`. With neither, the data must be UTF-8, UTF-16 or UTF-32: bytes
    do not tell one legacy code page from another, so those get a `UnicodeError` (a kind of
    `ValueError`), never a guess. Line endings are left alone. `name` is for messages.
    Control characters are taken for a sign of binary data, unless `controls` allows them.
    """
    codec = _codec(data, encoding)
    bad = None  # the first byte that does not decode
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        text = data[: error.start].decode(codec, "replace")
        bad = data[error.start]
    binary = re.search("\0", text) if controls else _NOT_TEXT.search(text)
    if binary or bad is not None:
        line = len(re.findall("\r\n?|\n", text[: binary.start()] if binary else text)) + 1
        if binary or (codec == "utf-8" and b"\0" in data):
            raise ValueError(f"{name}: line {line} holds binary data, not text")
        raise UnicodeError(
            f"{name}: line {line} is not {codec.upper()} text (byte 0x{bad:02X}), so the file "
            "is in another encoding or was cut short. Save it as UTF-8"
        )
    return text.lstrip("\ufeff"), codec


def _codec(data: bytes, encoding: str | None) -> str:
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, UnicodeError):
        raise ValueError(f"unknown encoding {encoding!r}: try utf-8 or cp1252") from None
    for codec in _CODECS_WITH_BOM:
        if data.startswith("\ufeff".encode(codec)):
            return codec
    family = codecs.lookup(encoding).name.removesuffix("-sig") if encoding else "utf"
    if family not in ("utf", "utf-16", "utf-32"):
        return family
    if family == "utf" and b"\0" not in data:
        return "utf-8"

    def ascii_count(codec: str) -> int:
        """Separators and line ends are ASCII, which a wide encoding pads with zero bytes."""
        sample = data[:4096].decode(codec, "replace")
        return -1 if "\0" in sample else len(re.findall("[\t-~]", sample))

    best = max(
        (codec for codec in _CODECS_WITH_BOM if codec.startswith(family)), key=ascii_count
    )
    return best if encoding or ascii_count(best) > 1 + min(len(data), 4096) // 40 else "utf-8"


def as_cell(text: str) -> str:
    """`text` for a CSV cell, behind an apostrophe if a spreadsheet would run it as a formula.

    Text that starts with an apostrophe gets one too, so that `from_cell` can undo it.
    """
    return "'" + text if _NEEDS_GUARD.match(text) else text


def from_cell(text: str) -> str:
    """The inverse of `as_cell`."""
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text, 1) else text
