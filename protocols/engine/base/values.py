"""Values are whole ten-thousandths inside the engine, so that every sum is exact."""

from decimal import Decimal

from .errors import Refused, gettext_noop

SCALE = 10_000
MAX_VALUE = 10_000 * SCALE


def to_units(value: Decimal) -> int:
    if value.is_finite():
        numerator, denominator = value.as_integer_ratio()
        if SCALE % denominator == 0:
            return numerator * (SCALE // denominator)
    raise Refused(
        gettext_noop("%(value)s is not a number with at most four decimals."), value=str(value)
    )


def to_text(units: int) -> str:
    whole, fraction = divmod(abs(units), SCALE)
    sign = "-" if units < 0 else ""
    return f"{sign}{whole}.{fraction:04}".rstrip("0").rstrip(".")


def to_decimal(units: int) -> Decimal:
    """The plain decimal, such as 190 or 187.4: `normalize()` would give 1.9E+2."""
    return Decimal(to_text(units))
