"""Signs that a console's code page lacks are written as the nearest that it has."""

import codecs
import io
import unicodedata
from functools import partial

# fmt: off
_STAND_INS = {
    "→": "->", "←": "<-", "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!=",
    "−": "-", "–": "-", "—": "-", "‑": "-", "•": "*", "⁄": "/", "°": "deg ", "√": "sqrt",
    "“": '"', "”": '"', "„": '"', "«": '"', "»": '"', "‘": "'", "’": "'", "ʼ": "'", "§": "sec.",
    "€": "EUR", "£": "GBP", "₽": "RUB", "₴": "UAH", "₸": "KZT", "∞": "inf",
    "Δ": "d", "α": "alpha", "β": "beta", "ε": "eps", "η": "eta", "λ": "lambda", "μ": "u",
    "ł": "l", "Ł": "L", "ß": "ss", "ø": "o", "Ø": "O",
}
# fmt: on
# Ukrainian, Belarusian and Kazakh letters, for code pages that have only the Russian ones.
_KINDRED = dict(zip("ґҐәӘғҒқҚңҢөӨұҰүҮһҺ", "гГаАгГкКнНоОуУуУхХ", strict=True))


def printable(line: str) -> str:
    r"""Replace the signs that could steer a terminal with spaces. Lines quote the users' own text.

    >>> printable("a\x1b[2J\nb")
    'a [2J b'
    """
    return "".join(sign if sign.isprintable() else " " for sign in line)


def make_tolerant(stream: object) -> None:
    """Make a text stream write the nearest sign that its encoding has, instead of failing."""
    if isinstance(stream, io.TextIOWrapper):
        handler = f"heataudit-{stream.encoding}"
        codecs.register_error(handler, partial(_replacement, stream.encoding))
        stream.reconfigure(errors=handler)


def _replacement(encoding: str, error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    signs = error.object[error.start : error.end]
    return "".join(_readable(sign, encoding) for sign in signs), error.end


def _readable(sign: str, encoding: str) -> str:
    from audit.climate.names import transliterate

    if unicodedata.combining(sign):
        return ""
    kindred = _KINDRED.get(sign, sign)
    # Decomposing takes off accents, and makes "2" of "²" and a space of a no-break space.
    parts = unicodedata.normalize("NFKD", transliterate(kindred))
    plain = "".join(_STAND_INS.get(part, part) for part in parts if not unicodedata.combining(part))
    for text in (kindred, plain):
        if text.encode(encoding, "ignore").decode(encoding) == text:
            return text
    return "?"
