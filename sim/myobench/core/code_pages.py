"""Text that is not UTF-8 does not say what it is."""

import re

_WESTERN = "cp1252"
_PAGES = ["cp1251", _WESTERN, "cp1253", "cp932", "gbk", "cp949"]


def guess_code_page(data: bytes) -> str:
    """Western unless whole words lie outside ASCII: a lone accent is too little to go by."""
    lines = [line for line in data.splitlines() if re.search(rb"[\x80-\xff]{4}", line)]
    if not lines:
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(b"\n".join(lines[:50]), cp_isolation=_PAGES).best()
    return best.encoding if best else _WESTERN
