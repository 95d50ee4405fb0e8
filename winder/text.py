"""Numbers and users' text, made fit for each kind of file."""

import re
import unicodedata


def number(value: float, decimals: int = 1) -> str:
    """With a point, and with no trailing zeros, thousands mark or negative zero."""
    text = f"{round(value, decimals) + 0.0:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    if seconds < 60:
        return f"{seconds:.0f} s"
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"


def listed(names: list[str], most: int = 8) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def one_line(text: str) -> str:
    """Without line breaks, control characters or marks that turn the text's direction."""
    kept = (" " if unicodedata.category(char)[0] == "C" else char for char in text)
    return " ".join("".join(kept).split())


def spreadsheet_text(text: str) -> str:
    """A cell that no spreadsheet evaluates, even one that splits the line at semicolons."""
    return re.sub(r'(^|;[ "]*)(?=[=+\-@])', r"\1'", one_line(text))


def dxf_text(text: str) -> str:
    """A TEXT value in which CAD finds no %%code, %<field>%, ^control or \\U+escape."""
    return re.sub(r"(%(?=[%<])|\^|\\)", r"\1 ", one_line(text))
