"""Exact numbers and durations from the text of one cell or one command-line value."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from altgraph.errors import InputError

LARGEST_NUMBER = 10**12
MOST_DIGITS = 40

SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
}

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")
_SPACED = re.compile(r"[+-]?\d{1,3}([ '’]\d{3})+([.,]\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    "point": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    "comma": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_WITH_MARK = re.compile(r"[+-]?[\d.,]*[.,]\d+")
_AMOUNT = re.compile(r"([\d.,]+) ?([a-z]+)\.? ?")
_STOPWATCH = re.compile(r"(\d{1,4}):([0-5]\d):([0-5]\d(?:[.,]\d{1,9})?)")


def quoted(text: str) -> str:
    """A cell as a message shows it."""
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks, "point" and "comma", used by numbers that can be read only one way."""
    marks = set()
    for text in texts:
        if _WITH_MARK.fullmatch(text) and not _EITHER_WAY.fullmatch(text):
            grouped = [mark for mark, form in _GROUPED.items() if form.fullmatch(text)]
            if grouped or text.count(".") + text.count(",") == 1:
                marks.update(grouped or ["comma" if "," in text else "point"])
    return marks


def parse_number(text: str, decimal: str | None = "point") -> Fraction:
    """The exact value of `1234.5`, `1234,5`, `1,234.5`, `1 234` or `1e3`, else an InputError.

    `decimal` ("point" or "comma") decides `1,234` and `1.234`; None refuses them.
    """
    plain = text.strip().replace("−", "-")
    if _SPACED.fullmatch(plain):
        plain = re.sub(r"[ '’]", "", plain)
    if _EITHER_WAY.fullmatch(plain):
        if decimal is None:
            raise InputError(
                f"{quoted(text)} may hold a decimal mark or a thousands mark. "
                "Name the file's decimal mark with --decimal point or --decimal comma."
            )
        plain = plain.replace("," if decimal == "point" else ".", "")
    elif _GROUPED["point"].fullmatch(plain):
        plain = plain.replace(",", "")
    elif _GROUPED["comma"].fullmatch(plain):
        plain = plain.replace(".", "")
    plain = plain.replace(",", ".")
    if plain.startswith("="):
        raise InputError(f"{quoted(text)} is a formula with no result. Save it from a spreadsheet.")
    if not _PLAIN.fullmatch(plain):
        raise InputError(f"{quoted(text)} is not a number.")
    if len(plain) > MOST_DIGITS:
        raise InputError(f"{quoted(text)} has more than {MOST_DIGITS} digits.")
    value = Fraction(int(plain)) if plain.isdecimal() else Fraction(Decimal(plain))
    if abs(value.numerator) > LARGEST_NUMBER * value.denominator:
        raise InputError(f"{quoted(text)} is too large; the limit is {LARGEST_NUMBER:,}.")
    return value


def parse_duration(text: str, decimal: str | None = "point", unit: int = 1) -> Fraction:
    """The seconds in `90 s`, `3 min`, `1h 30m` or `0:03:00`, else an InputError.

    A plain number is multiplied by `unit`. `3:00` is refused: it may be hours or minutes.
    """
    body = text.strip().casefold().replace("−", "-")
    sign = -1 if body.startswith("-") else 1
    body = body[1:] if body.startswith(("+", "-")) else body
    if match := _STOPWATCH.fullmatch(body):
        return sign * (
            int(match[1]) * 3600 + int(match[2]) * 60 + Fraction(match[3].replace(",", "."))
        )
    if re.fullmatch(r"0+:00", body):
        return Fraction(0)
    if match := re.fullmatch(r"(\d{1,4}):([0-5]\d)", body):
        raise InputError(
            f"{quoted(text)} may be hours and minutes or minutes and seconds. Write "
            f"{match[0]}:00 or {int(match[1])} min {int(match[2])} s."
        )
    amounts = _AMOUNT.findall(body) if len(body) <= MOST_DIGITS else []
    if amounts and not _AMOUNT.sub("", body) and all(name in SECONDS_IN for _, name in amounts):
        parts = (parse_number(amount, decimal) * SECONDS_IN[name] for amount, name in amounts)
        return sign * sum(parts, Fraction(0))
    return parse_number(text, decimal) * unit


def number_text(value: Fraction | float) -> str:
    """A number as a decimal with no exponent and no needless zeros."""
    if value == int(value):
        return str(int(value))
    return format(Decimal(repr(float(value))), "f")
