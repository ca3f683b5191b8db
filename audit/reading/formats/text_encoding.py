"""Finding the encoding of a text file.

General detectors need more text than a small inventory holds, often one city's name. So the few
code pages in use are compared by how much like words each makes the non-ASCII bytes look.
"""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from audit.errors import InputError
from reports.messages import Message

_CHUNK_BYTES = 2**18
_ENOUGH_WORDS = 2000
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The first wins a tie.
_CODE_PAGES = ("cp1251", "koi8-r", "koi8-u", "cp866", "cp1250", "cp1252")
# Kazakh and Ukrainian pages, which differ from a Russian one in a few letters only.
_SIBLINGS = {"cp1251": "kz1048", "cp866": "cp1125"}
# A printout from DOS rules its tables with characters that are letters in the other pages.
_DOS_RULE = re.compile(rb"\xc4{8}|\xcd{8}")
_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_UTF8_WORD = re.compile(rb"(?:[\xd0\xd1][\x80-\xbf]){3}|[a-z]\xc3[\xa0-\xbf][a-z]")
# Russian and Ukrainian letters, roughly from the commonest to the rarest. Assumed.
_LETTERS = "оаеинтсрвлкмдіпуяыгзбьчйхжшюцфщэїєёґъ"
_LETTER_SCORE = {letter: 2 - 1.5 * at / len(_LETTERS) for at, letter in enumerate(_LETTERS)}
# Belarusian and Kazakh letters, which share their bytes with one another and with Ukrainian ones.
_LETTER_SCORE |= dict.fromkeys("ўәғқңөұүһ", 0.45)
_VOWELS = frozenset("аеёиоуыэюяіїєәөұү")
# ї and ў never follow a consonant, and no word begins with ң.
_MISSPELT = re.compile(r"[бвгджзклмнпрстфхцчшщ][їў]|^ң")
_SIGNS = frozenset("\xa0°²³№«»–—’“”„…·×")


@dataclass(frozen=True)
class TextFile:
    encoding: str
    guessed: bool
    lines: int


def inspect_text(path: Path, given: str | None) -> TextFile:
    """Decodes the whole file once, so that no bad byte turns up half-way through a run.

    A file that proves to be Unicode is read so whatever is given, because one --encoding
    serves the buildings, the risers and the meters.
    """
    named = _checked_name(given) if given else None
    if marked := _marked_encoding(path):
        return TextFile(marked, False, _count_lines(path, marked))
    try:
        return TextFile("utf-8", False, _count_lines(path, "utf-8"))
    except InputError:
        if named is None and _is_partly_utf8(path):
            raise
    encoding = named or _likeliest_code_page(path)
    return TextFile(encoding, named is None, _count_lines(path, encoding))


def _checked_name(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError) as error:
        raise InputError(
            Message('unknown encoding "{name}"; try utf-8, cp1251 or cp1257', name=name)
        ) from error


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


def _marked_encoding(path: Path) -> str | None:
    head = next(_chunks(path), b"")[:4096]
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Unmarked UTF-16: every second byte is 0 in Latin text, and 4 in Cyrillic.
    for high_bytes, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if high_bytes.count(0) + high_bytes.count(4) > 0.7 * len(high_bytes) > 0:
            return encoding
    return None


def _count_lines(path: Path, encoding: str) -> int:
    decoder = codecs.getincrementaldecoder(encoding)()
    feeds = returns = 0
    last = ""
    try:
        for chunk in _chunks(path):
            text = decoder.decode(chunk)
            if "\0" in text:
                raise InputError(
                    Message("this is binary data, not text; give a CSV, XLSX, XLS or ODS file")
                )
            feeds, returns = feeds + text.count("\n"), returns + text.count("\r")
            last = text[-1:]
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line = feeds + error.object[: error.start].count(b"\n") + 1
        raise InputError(
            Message(
                "line {line} is not valid {encoding}: the file is cut short, mixes encodings, "
                "or needs another --encoding",
                line=line,
                encoding=encoding,
            )
        ) from error
    except UnicodeError as error:
        raise InputError(
            Message("the file is not valid {encoding}: {reason}", encoding=encoding, reason=error)
        ) from error
    return max(feeds, returns) + (last not in "\r\n")


def _is_partly_utf8(path: Path) -> bool:
    """Whether some words are UTF-8. Any code page would decode such a file, into nonsense."""
    return any(_UTF8_WORD.search(chunk) for chunk in _chunks(path))


def _likeliest_code_page(path: Path) -> str:
    if _DOS_RULE.search(next(_chunks(path))):
        return "cp866"
    page = _best_page((*_CODE_PAGES, *_SIBLINGS.values()), _words(_chunks(path)))
    page = next((first for first, sibling in _SIBLINGS.items() if sibling == page), page)
    if page not in _SIBLINGS:
        return page
    # The few words that tell the two apart may come anywhere in the file.
    pair = page, _SIBLINGS[page]
    same = bytes(b for b in range(256) if len({bytes([b]).decode(p, "replace") for p in pair}) == 1)
    lines = (
        line
        for chunk in _chunks(path)
        if chunk.translate(None, same)
        for line in chunk.splitlines()
    )
    telling = (
        word
        for line in lines
        if line.translate(None, same)
        for word in line.split()
        if word.translate(None, same)
    )
    return _best_page(pair, _words(telling))


def _words(texts: Iterable[bytes]) -> list[bytes]:
    """The commonest of the first words that are not ASCII."""
    words: Counter[bytes] = Counter()
    count = 0
    for text in texts:
        for part in text.split():
            if not part.isascii():
                found = _WORD.findall(part[:1000])
                words.update(word[:60] for word in found)
                count += len(found)
        if count >= _ENOUGH_WORDS:
            break
    return [word for word, _ in words.most_common(300)]


def _best_page(pages: Iterable[str], words: list[bytes]) -> str:
    return max(pages, key=lambda page: sum(_word_score(w.decode(page, "replace")) for w in words))


def _word_score(word: str) -> float:
    """Score how much this looks like a word of Russian, Ukrainian or a Latin-script language."""
    has_ascii = any(char.isascii() for char in word)
    score = sum(_char_score(char, has_ascii) for char in word if not char.isascii())
    score -= 3 * sum(a.islower() and b.isupper() for a, b in pairwise(word))
    score -= 2 * len(_MISSPELT.findall(word.lower()))
    # cp1251 and KOI8 swap the cases, and text is seldom all capitals.
    score += 0.3 * sum(char.islower() for char in word)
    vowels = [char in _VOWELS for char in word.lower() if char in _LETTER_SCORE]
    return score + 0.5 * sum(a != b for a, b in pairwise(vowels))


def _char_score(char: str, beside_ascii: bool) -> float:
    if char in _SIGNS:
        return 1.5
    if char.lower() in _LETTER_SCORE:
        return -1.0 if beside_ascii else _LETTER_SCORE[char.lower()]
    if unicodedata.name(char, "").startswith("LATIN"):
        return 1.5 if beside_ascii else -0.5
    return -4.0
