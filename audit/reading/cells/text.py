"""Text as people type it, reduced to a form that can be compared."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_WORD = re.compile(r"[^\W_]+|%")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
_CYRILLIC = re.compile("[а-яіїєґ]")
_SAME_LETTERS = str.maketrans("ё", "е", "'’ʼ`")
_LOOK_ALIKES = str.maketrans("aceiopxykmthb", "асеіорхукмтнв")


def tidy(text: str) -> str:
    """One line of visible characters, with single spaces."""
    if not text.isprintable():
        text = _CONTROL.sub(" ", _INVISIBLE.sub("", text))
    elif "  " not in text:  # The only printable white space is the space.
        return unicodedata.normalize("NFC", text.strip())
    return unicodedata.normalize("NFC", " ".join(text.split()))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower-case words without punctuation. Latin letters in a Cyrillic word become Cyrillic.

    >>> fold("Cистема  отопления, м²") == "система отопления м2"
    True
    """
    plain = unicodedata.normalize("NFKC", tidy(text)).casefold().translate(_SAME_LETTERS)
    return " ".join(
        word.translate(_LOOK_ALIKES) if _CYRILLIC.search(word) else word
        for word in _WORD.findall(plain)
    )


def shortened(text: str, length: int = 200) -> str:
    """Users' text, fit to be quoted in a message."""
    text = tidy(text[: 4 * length])
    return text if len(text) <= length else text[: length - 1] + "…"


@cache
def data_file(name: str) -> dict[str, Any]:
    return tomllib.loads(files("audit.reading").joinpath("data", name).read_text("utf-8"))
