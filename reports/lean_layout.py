"""Less work for WeasyPrint on pages from the packaged templates. Importing this loads WeasyPrint.

None of it changes the look. It is not for a user's templates, which may use any HTML and CSS.
"""

import re
from functools import cache, lru_cache
from importlib.resources import files

from weasyprint import CSS, HTML
from weasyprint.urls import URLFetcher

# The styles for print in templates/base.html.
_PRINT_STYLES = re.compile(r"<style>\n(.*?)</style>", re.DOTALL)
# White space before a block or a part of a table, which layout would only throw away.
_IDLE_SPACE = re.compile(r"\n *(?=</?(?:table|thead|tbody|tr|td|th|div|p|figure|section)\b)")
# WeasyPrint's default rules for footnotes, notes and text direction. Each is a line of its own.
_UNUSED_DEFAULTS = re.compile(
    r"^(?:::(?:foot)?note-|[^{\n]*\[dir\b)[^{\n]*\{[^}\n]*\}$", re.MULTILINE
)


def split_styles(html: str) -> tuple[str, list[CSS]]:
    """Return the page without its styles and its idle white space, and the styles, parsed."""
    styles = _PRINT_STYLES.search(html)
    if styles is None:
        return html, []
    return _IDLE_SPACE.sub("", html.replace(styles[0], "", 1)), [_parsed(styles[1])]


class LeanHTML(HTML):
    """A page without the default rules that WeasyPrint would try on every element, in vain.

    WeasyPrint has no public way to leave them out. Should it rename this method, or the file of
    its rules, it will use all of them again, and only be slower.
    """

    def _ua_stylesheets(self, forms: bool = False) -> list[CSS]:
        rules = _default_rules()
        return [_parsed(rules)] if rules else super()._ua_stylesheets(forms)


@cache
def _default_rules() -> str:
    source = files("weasyprint") / "css" / "html5_ua.css"
    return _UNUSED_DEFAULTS.sub("", source.read_text("utf-8")) if source.is_file() else ""


@lru_cache(maxsize=8)
def _parsed(css: str) -> CSS:
    """Parse styles once for all the reports of a batch."""
    return CSS(string=css, url_fetcher=URLFetcher(allowed_protocols={"data"}))
