"""Made-up printouts of heat calculators: as rows, as aligned text, and as a PDF."""

from datetime import date, timedelta

GCAL_KWH = 1163
HEADINGS = [
    ["Дата", "Q", "M1", "M2", "t1", "t2", "Время"],
    ["", "", "", "", "", "", "работы"],
    ["", "Гкал", "т", "т", "°C", "°C", "ч"],
]


def day_rows(heats_gcal, first=date(2024, 2, 1), form="%d.%m.%Y", t_supply_c=85, drop_k=25):
    """A gigacalorie cools 1,000 t of water by 1 K."""
    return [
        [
            f"{first + timedelta(days=at):{form}}",
            f"{heat:.3f}",
            *[f"{1000 * heat / drop_k:.2f}"] * 2,
            f"{t_supply_c:.1f}",
            f"{t_supply_c - drop_k:.1f}",
            "24.00",
        ]
        for at, heat in enumerate(heats_gcal)
    ]


def total_row(heat_gcal):
    return ["Итого", f"{heat_gcal:.3f}", "", "", "", "", ""]


def aligned(rows, bar=""):
    """Each column is right-aligned. With `bar`, the table is ruled."""
    widths = [max(map(len, column)) + 1 + (not bar) for column in zip(*rows, strict=True)]
    lines = [
        bar + bar.join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) + bar
        for row in rows
    ]
    rule = ("─" if bar == "│" else "-") * len(lines[0])
    return [rule, *lines, rule] if bar else lines


def printout(heats_gcal, title="Ведомость учёта тепла", bar="", total_gcal=None, **days):
    total = total_row(sum(heats_gcal) if total_gcal is None else total_gcal)
    return [
        *title.split("\n"),
        "",
        *aligned([*HEADINGS, *day_rows(heats_gcal, **days), total], bar),
    ]


def pdf_of(*pages):
    """Each page is its lines, whose bars are drawn as rules; or None for a scan."""
    chars = sorted({char for page in pages for line in page or () for char in line})
    codes = {char: 33 + at for at, char in enumerate(chars)}
    pairs = "".join(f"<{code:02x}><{ord(char):04x}>\n" for char, code in codes.items())
    kids = " ".join(f"{6 + 2 * at} 0 R" for at in range(len(pages)))
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]>>",
        f"<</Type/Font/Subtype/Type1/BaseFont/Mono/FirstChar 0"
        f"/Widths[{'600 ' * 256}]/ToUnicode 4 0 R>>",
        _stream(f"begincmap {len(chars)} beginbfchar\n{pairs}endbfchar endcmap"),
        _stream("x", "/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray"),
    ]
    for page in pages:
        resources = "/Resources<</Font<</F 3 0 R>>/XObject<</I 5 0 R>>>>"
        objects.append(
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]{resources}"
            f"/Contents {len(objects) + 2} 0 R>>"
        )
        objects.append(
            _stream("q 595 0 0 842 0 0 cm /I Do Q" if page is None else _drawn(page, codes))
        )
    text, places = "%PDF-1.4\n", []
    for number, body in enumerate(objects, start=1):
        places.append(len(text))
        text += f"{number} 0 obj\n{body}\nendobj\n"
    table = "".join(f"{place:010} 00000 n \n" for place in places)
    size = len(objects) + 1
    trailer = f"trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF"
    return f"{text}xref\n0 {size}\n0000000000 65535 f \n{table}{trailer}".encode()


def _stream(content, keys=""):
    return f"<<{keys}/Length {len(content)}>>\nstream\n{content}\nendstream"


def _drawn(lines, codes):
    commands = []
    for row, line in enumerate(lines):
        y = 820 - 11 * row
        for column, char in enumerate(line):
            x = 20 + 4.8 * column
            if char == "|":
                commands.append(f"{x + 2.4} {y - 3} m {x + 2.4} {y + 8} l S")
            elif char != " ":
                commands.append(f"BT /F 8 Tf {x} {y} Td <{codes[char]:02x}> Tj ET")
    return "\n".join(commands)
