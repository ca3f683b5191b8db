"""Place names in two alphabets: one key for all the spellings of a name."""

import re
import unicodedata

# BGN/PCGN without its apostrophes, as English texts write Russian names.
_RUSSIAN = str.maketrans(
    dict(zip("абвгдезийклмнопрстуфыэ", "abvgdeziyklmnoprstufye", strict=True))
    | {"ё": "yo", "ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch"}
    | {"ю": "yu", "я": "ya", "ъ": "", "ь": "", "і": "i", "ї": "yi", "є": "ye", "ґ": "g"}
)
# Where the Ukrainian national system (2010) differs from that.
_UKRAINIAN = _RUSSIAN | str.maketrans(
    {"г": "h", "и": "y", "й": "i", "ї": "i", "є": "ie", "ю": "iu", "я": "ia", "'": "", "’": ""}
)
_UKRAINIAN_INITIALS = {"є": "ye", "ї": "yi", "й": "y", "ю": "yu", "я": "ya"}
_UKRAINIAN_LETTER = re.compile("[іїєґ]", re.IGNORECASE)
_RUSSIAN_YE = re.compile(r"(?:\b|(?<=[аеёиоуыэюяъь]))е")
_CYRILLIC_LETTER = re.compile("[а-яёіїєґ]", re.IGNORECASE)
_CYRILLIC_WORD = re.compile("[а-яёіїєґ]+(?:['’][а-яёіїєґ]+)?", re.IGNORECASE)

# Latin letters that look like Cyrillic ones get into names typed on two keyboard layouts.
_SAME_IN_CYRILLIC = str.maketrans("aceiopxykmthbёъ", "асеіорхукмтнвеь")
_RESPELT = str.maketrans({"č": "ch", "š": "sh", "ž": "zh", "ł": "l"})
# Letters that a Russian or an English keyboard lacks, and what is typed for them.
_ON_PLAIN_KEYBOARD = str.maketrans("әғқңөұүһҳіўł", "агкноууххиуl")
# What the usual transliterations disagree on, in the order in which it is levelled.
_LATIN_VARIANTS = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        ("shch|sch|shh", "sh"),
        ("kh", "h"),
        ("t[sz]", "c"),
        ("w", "v"),
        ("x", "ks"),
        ("[ijy]+", "i"),
        ("ie", "e"),
    )
)
_APOSTROPHE = re.compile("['’ʼʻ`ʹʺ]")
_WORD = re.compile(r"[^\W_]+")


def is_cyrillic(text: str) -> bool:
    """Tell whether the text has any Russian or Ukrainian letter."""
    return _CYRILLIC_LETTER.search(text) is not None


def transliterate(text: str, ukrainian: bool | None = None) -> str:
    """Write Cyrillic words in Latin letters. The letters tell the language, unless it is given.

    >>> transliterate("Нижний Новгород"), transliterate("Запоріжжя")
    ('Nizhny Novgorod', 'Zaporizhzhia')
    """
    if ukrainian is None:
        ukrainian = _UKRAINIAN_LETTER.search(text) is not None
    spell = _spell_ukrainian if ukrainian else _spell_russian
    return _CYRILLIC_WORD.sub(lambda word: _cased_like(word[0], spell(word[0].lower())), text)


def words_of(text: str) -> list[str]:
    """Return the words of a name in lower case, without punctuation."""
    return _WORD.findall(_APOSTROPHE.sub("", unicodedata.normalize("NFC", text).casefold()))


def name_key(name: str) -> str:
    """Return a key that is the same for all spellings of a name in one alphabet.

    >>> name_key("Yekaterinburg") == name_key("EKATERINBURG"), name_key("Орёл") == name_key("орел")
    (True, True)
    """
    words = words_of(name)
    if is_cyrillic(name):
        return "".join(words).translate(_SAME_IN_CYRILLIC)
    return "".join(map(_level_latin, words))


def plainly_typed(name: str) -> str:
    """Return a name in lower case, as it is typed without the letters of its own language.

    >>> plainly_typed("Өскемен"), plainly_typed("Šiauliai"), plainly_typed("Łódź")
    ('оскемен', 'siauliai', 'lodz')
    """
    name = name.casefold().translate(_ON_PLAIN_KEYBOARD)
    return name if is_cyrillic(name) else _without_accents(name)


def _without_accents(text: str) -> str:
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _level_latin(word: str) -> str:
    word = _without_accents(word.translate(_RESPELT))
    for pattern, replacement in _LATIN_VARIANTS:
        word = pattern.sub(replacement, word)
    return word


def _spell_russian(word: str) -> str:
    word = re.sub("[иы]й$", "y", _RUSSIAN_YE.sub("ye", word))
    return word.translate(_RUSSIAN)


def _spell_ukrainian(word: str) -> str:
    word = _UKRAINIAN_INITIALS.get(word[0], word[0]) + word[1:]
    return word.replace("зг", "zgh").translate(_UKRAINIAN)


def _cased_like(original: str, latin: str) -> str:
    if len(original) > 1 and original.isupper():
        return latin.upper()
    return latin.capitalize() if original[0].isupper() else latin
