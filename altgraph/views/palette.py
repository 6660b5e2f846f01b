"""Colours that colour-blind readers can tell apart: those of Okabe and Ito."""

BLUE, ORANGE, GREEN, PINK = "#0072b2", "#e69f00", "#009e73", "#cc79a7"
SKY, RED, YELLOW = "#56b4e9", "#d55e00", "#f0e442"
INK, FAINT, GREY, GRID = "#1f2933", "#6b7580", "#b4bcc4", "#e6e9ec"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW, FAINT)


def colour(number: int) -> str:
    return PALETTE[number % len(PALETTE)]


def ink_on(fill: str) -> str:
    """The colour of text that can be read on this fill."""
    red, green, blue = bytes.fromhex(fill[1:])
    return "#ffffff" if 0.299 * red + 0.587 * green + 0.114 * blue < 135 else INK
