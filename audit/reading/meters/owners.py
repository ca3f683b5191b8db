"""Whose readings a table holds, where it has no column of IDs."""

import re
from collections.abc import Iterable, Mapping, Sequence

from audit.errors import InputError
from audit.reading.buildings.building import Building
from audit.reading.cells.dates import month_numbers
from audit.reading.cells.services import FOREIGN, HEATING, HOT_WATER
from audit.reading.cells.text import fold
from audit.reading.meters.pieces import Piece
from audit.reading.meters.remarks import Remarks
from audit.reading.meters.title import address_in, circuit_in, serial_in
from audit.reading.problems import DOUBTFUL_READING, Problem
from reports.messages import Message

# What a file's or a sheet's name may hold beside the name of its building.
_DATES = re.compile(
    r"(?<!\d)(20\d\d[-_.]?\d\d([-_.]?\d\d)?|(\d\d[-_.])?\d\d[-_.](20)?[123]\d|20\d\d)(?!\d)"
)
_NUMBERED = re.compile(
    r"\b(?:sheet|лист|аркуш|page|ввод|ввід|тв|тс|система|контур|зона|одпу|узел|счетчик|прибор|лічильник"
    r"|meter|circuit|inlet|report|отчет|звіт|ведомость|printout|copy|копия)[ №_-]*\d*\b|\(\d\)$",
    re.IGNORECASE,
)
_PLAIN_WORDS = re.compile(r"тепл\w*|heat|hot|water|за|г|год|данные|data|показания|readings|архив")
_KINDS_OF_PLACE = re.compile(
    r"г|город|м|місто|ул|улица|вул|вулиця|д|дом|буд|будинок|к|корп|корпус|no|street|st|road|rd"
)
_ABBREVIATIONS = {"проспект": "пр", "просп": "пр", "бульвар": "бул", "переулок": "пер"}


def owners_of(
    pieces: Sequence[Piece], inventory: Iterable[Building | Problem], remarks: Remarks
) -> list[str | None]:
    """The building of each table; None for one with a column of IDs.

    It is named by the title's address, or by the sheet, the file or the folder. With an inventory,
    that name is matched to an ID or an address. Raises InputError if a lone table matches none.
    """
    names = [None if piece.has_ids else _name_of(piece, len(pieces)) for piece in pieces]
    _follow_serials(pieces, names)
    # The first spelling of an address stands for the others.
    spellings: dict[tuple, str] = {}
    names = [name and spellings.setdefault(_address_key(name), name) for name in names]
    known = _addresses_by_id(inventory) if spellings else {}
    if not known:
        return names
    matches = {name: _match(name, known) for name in spellings.values()}
    addresses = {_address_key(found) for piece in pieces if (found := _address_of(piece))}
    if len(known) == 1 and not any(matches.values()) and len(addresses) < 2:
        (only,) = known
        if len(matches) > 1 or (addresses and known[only]):
            remarks.warn(
                DOUBTFUL_READING,
                Message(
                    "The readings of {names} are taken for those of the only building, {building}",
                    names=", ".join(matches),
                    building=known[only] or only,
                ),
            )
        return [name and only for name in names]
    if len(matches) == 1 and None not in names and not any(matches.values()):
        raise InputError(
            Message(
                "{file}: no column for building_id, and none of the {count:,} buildings is called "
                '"{name}"; add the column, or name the file after its building',
                file=remarks.file,
                count=len(known),
                name=names[0],
            )
        )
    return [name and (matches[name] or name) for name in names]


def meter_of(piece: Piece) -> str:
    """What tells a table's meter from the building's other meters; empty if nothing does."""
    if piece.has_ids:
        return ""
    circuit = circuit_in(piece.title) or circuit_in(piece.sheet) or circuit_in(piece.stem)
    serial = serial_in(piece.title) or serial_in(piece.first_title)
    sheet = _without_dates(piece.sheet) if _address_of(piece) and not circuit else ""
    return "/".join(filter(None, [serial or sheet, circuit if circuit != serial else ""]))


def _addresses_by_id(inventory: Iterable[Building | Problem]) -> dict[str, str | None]:
    """Rejected buildings count too: their readings must not go to another."""
    return {
        item.building_id: item.values.address if isinstance(item, Building) else None
        for item in inventory
        if isinstance(item, Building) or (item.is_fault and not item.is_about_file)
    }


def _address_of(piece: Piece) -> str | None:
    return None if piece.has_ids else address_in(piece.title) or address_in(piece.first_title)


def _name_of(piece: Piece, count: int) -> str:
    if address := _address_of(piece):
        return address
    if count == 1:
        return piece.stem
    return _without_dates(piece.sheet) or _without_dates(piece.stem) or piece.folder


def _without_dates(name: str) -> str:
    """The name of a file or a sheet, less what tells its month, its service or its meter.

    >>> [_without_dates(name) for name in ("Мира 5 ГВС 2024-01", "январь 2024", "Лист2", "b_7")]
    ['Мира 5', '', '', 'b_7']
    """

    def kept(word: re.Match[str]) -> str:
        folded = fold(word[0])
        is_service = any(words.match(folded) for words in (HEATING, HOT_WATER, FOREIGN))
        is_month = folded in month_numbers() and not re.match(r"\W*\d\b", name[word.end() :])
        return "" if is_service or is_month or _PLAIN_WORDS.fullmatch(folded) else word[0]

    name = _NUMBERED.sub("", _DATES.sub("", name))
    return " ".join(re.sub(r"[^\W\d_]+", kept, name).split()).strip(" _-.,")


def _follow_serials(pieces: Sequence[Piece], names: list[str | None]) -> None:
    """Tables of one meter are of one building, whatever their files are called."""
    by_serial: dict[str, str | None] = {}
    # Those with an address go first, since that is the best name.
    for at in sorted(range(len(pieces)), key=lambda at: _address_of(pieces[at]) is None):
        if names[at] and (serial := serial_in(pieces[at].title)):
            first_name = by_serial.setdefault(serial, names[at])
            names[at] = names[at] if _address_of(pieces[at]) else first_name


def _address_key(address: str) -> tuple[frozenset[str], tuple[str, ...]]:
    """The words of an address in any order, and its numbers and single letters in their order.

    >>> _address_key("Сенежская ул.,д.1/9") == _address_key("ул. Сенежская, 1/9")
    True
    """
    parts = re.findall(r"\d+[^\W\dк]?\b|\d+|[^\W\d]+", fold(address))
    parts = [
        _ABBREVIATIONS.get(part, part) for part in parts if not _KINDS_OF_PLACE.fullmatch(part)
    ]
    numbers = tuple(part for part in parts if part[0].isdigit() or len(part) == 1)
    return frozenset(parts) - {*numbers}, numbers


def _match(name: str, known: Mapping[str, str | None]) -> str | None:
    """The building with this ID or address. One of the two addresses may lack its town."""
    for building_id, address in known.items():
        if fold(name) in (fold(building_id), fold(address or building_id)):
            return building_id
    words, numbers = _address_key(name)
    matching = []
    for building_id, address in known.items() if words and numbers else ():
        other_words, other_numbers = _address_key(address or building_id)
        # A postcode is no part of the house number.
        is_same_house = numbers == tuple(number for number in other_numbers if len(number) < 5)
        if is_same_house and other_words and (words <= other_words or other_words <= words):
            matching.append(building_id)
    return matching[0] if len(matching) == 1 else None
