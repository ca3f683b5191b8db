"""Messages about input files: English text that can be worded again in the reader's language."""

from collections.abc import Iterable
from string import Formatter
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    from reports.language import Language


class Message(str):
    """The English text of a template, which keeps the template and its figures.

    The template is a literal, as for `str.format`, so that it can be found for the catalogues. A
    figure may be another message, or an error that holds one. Any operation of `str` returns
    plain English, so join messages with `joined`, or put one into another.

    >>> Message("row {row}: {reason}", row=7, reason=Message("not a number"))
    'row 7: not a number'
    """

    template: str
    figures: dict[str, Any]

    def __new__(cls, template: str, /, **figures: Any) -> Self:
        figures = {
            name: text_of(figure) if isinstance(figure, Exception) else figure
            for name, figure in figures.items()
        }
        message = super().__new__(cls, template.format_map(figures))
        message.template, message.figures = template, figures
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.figures


def text_of(error: Exception) -> str:
    """The error's text. Unlike `str(error)`, it stays a `Message` if it was one."""
    text = error.args[0] if len(error.args) == 1 else None
    return text if isinstance(text, Message) else str(error)


def joined(parts: Iterable[str | Exception], separator: str = "") -> Message:
    """One message of several, or of messages and plain text such as a file's name.

    >>> joined(["meters.csv", Message("the file is empty")], ": ")
    'meters.csv: the file is empty'
    """
    figures = {f"part{at}": part for at, part in enumerate(parts) if part}
    template = separator.join(f"{{{name}}}" for name in figures)
    return Message(template, **figures)


def translated(text: str | Exception, language: "Language") -> str:
    """A message in the reader's language. Plain text comes back as it is."""
    if isinstance(text, Exception):
        text = text_of(text)
    if not isinstance(text, Message) or language.code == "en":
        return str(text)
    return _LocalFormatter(language).vformat(language.gettext(text.template), (), text.figures)


class _LocalFormatter(Formatter):
    def __init__(self, language: "Language") -> None:
        self._language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return translated(value, self._language)
        text = format(value, format_spec)
        return self._language.with_local_marks(text) if isinstance(value, int | float) else text
