"""The currency and the number format that a planner names, checked against Babel's lists."""

from ...errors import InputError
from .measures import parse_measure


def parse_currency(text: str) -> str:
    """An ISO 4217 code, from that or from a sign.

    >>> parse_currency("eur"), parse_currency("£")
    ('EUR', 'GBP')
    """
    from babel.numbers import is_currency  # Seldom needed.

    measure = parse_measure(text)
    code = (measure and measure.currency) or text.strip().upper()
    if not is_currency(code):
        raise InputError(f"'{text}' is not a currency. Give its code, such as EUR or USD.")
    return code


def parse_locale(text: str) -> str:
    """A locale in Babel's spelling.

    >>> parse_locale("de-de")
    'de_DE'
    """
    from babel import Locale, UnknownLocaleError

    try:
        return str(Locale.parse(text.strip().replace("-", "_")))
    except (UnknownLocaleError, ValueError):
        raise InputError(f"'{text}' is not a locale. Write it like de_DE or en_GB.") from None
