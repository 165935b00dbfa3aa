"""One spelling for texts that differ only in letter case, width or the kind of blank."""

import re
import unicodedata

import pyarrow as pa
import pyarrow.compute as pc

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_NOT_PLAIN = r"[^ -~]|^ | $|  "


def folded(texts: pa.Array) -> pa.Array:
    """Return the texts case-folded and in NFKC, with single spaces and no invisible characters."""
    is_odd = pc.match_substring_regex(texts, _NOT_PLAIN).fill_null(False)
    odd = pc.dictionary_encode(texts.filter(is_odd))
    repaired = pa.array(map(_folded, odd.dictionary.to_pylist()), texts.type).take(odd.indices)
    return pc.replace_with_mask(pc.ascii_lower(texts), is_odd, repaired)


def _folded(text: str) -> str:
    lower = unicodedata.normalize("NFKC", _INVISIBLE.sub("", text)).casefold()
    return " ".join(unicodedata.normalize("NFKC", lower).split())
