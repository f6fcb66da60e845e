"""Matrix Market, through SciPy, after normalizing the numbers that SciPy would misread."""

import io
import re

from ..parsed import ParsedGraph, check_size, line_error, whole_numbers

_REAL = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|inf|nan)"
_ENTRY = rf"\+?\d+[ \t]+\+?\d+(?:[ \t]+{_REAL})*"
_DENSE_ENTRY = rf"{_REAL}(?:[ \t]+{_REAL})*"


def read(text: str, notes: list[str]) -> ParsedGraph:
    from scipy import io as matrix_io
    from scipy import sparse

    data = _normalize(text.strip().replace("\xa0", " ")).encode() + b"\n"
    try:
        n, columns, entries, *_ = matrix_io.mminfo(io.BytesIO(data))
        if n != columns:
            raise ValueError(f"a graph's matrix is square, and this is {n:,} by {columns:,}")
        check_size(n, entries)
        matrix = sparse.coo_array(matrix_io.mmread(io.BytesIO(data)))
    except MemoryError:
        raise
    except Exception as error:  # on damaged input, SciPy raises errors of any type
        cause = " ".join(str(error).split())[:200]
        raise ValueError(f"cannot read it as Matrix Market: {cause}") from None
    vertices = list(range(1, n + 1))
    present = matrix.data != 0
    ends = (map(vertices.__getitem__, axis[present]) for axis in (matrix.row, matrix.col))
    return ParsedGraph(vertices, zip(*ends), "Matrix Market")


def _normalize(text: str) -> str:
    """Rewrite the text in a notation that SciPy reads correctly, keeping its line numbers."""
    start = re.search(r"^[ \t]*[^%\s]", text, re.M)
    top, body = (text[: start.start()], text[start.start() :]) if start else (text, "")
    banner, _, comments = top.partition("\n")
    is_dense = "array" in banner.lower()
    entry = _DENSE_ENTRY if is_dense else _ENTRY
    if bad := re.search(rf"(?ima)^(?![ \t]*(?:{entry})?[ \t]*$).+", body):
        number = top.count("\n") + body.count("\n", 0, bad.start()) + 1
        fault = "has a comma" if "," in bad[0] else "is not two indices and a decimal number"
        raise line_error(number, bad[0], fault)
    banner = re.sub(r"(?i)\A%+MatrixMarket", "%%MatrixMarket", banner)
    banner = re.sub(r"(?i)\b(unsigned-)?integer\b", "real", banner)  # or 0.5 would be 0
    size = re.search(r"^%+ *((\d+)[ \t]+\2[ \t]+(\d{1,18}))\s*\Z", comments, re.M)
    lines = len(re.findall(r"(?m)^[ \t]*\S", body)) if size else 0
    first = whole_numbers(body.partition("\n")[0].split()) or []
    if size and int(size[3]) == lines and first[2:] != [lines - 1]:
        comments = f"{comments[: size.start()]}{size[1]}\n"
    body = re.sub(r"(?<!\S)\+", "", body).translate(str.maketrans("dD", "ee"))
    return f"{banner}\n{comments}{body}"
