"""Prices as people write them: $1,200, 120 €, USD 120 or 1.200,50 EUR."""

import re
from typing import NamedTuple

_CODES = (
    "usd eur gbp chf jpy cny rmb inr aud cad nzd sek nok dkk isk pln czk huf ron bgn uah rub try ils aed sar "
    "zar kes ngn egp brl mxn ars clp cop krw sgd hkd twd thb myr idr php vnd pkr"
)
_SIGNS = r"(?:us|ca?|au?|nz|hk|s|r)?\$|[€£¥￥₹₩₪₺₴₽₦₱฿元円]|euros?|dollars?|(?:kr|fr|rs)\.?|zł|kč"
CURRENCY = re.compile("|".join([*_CODES.split(), _SIGNS]), re.IGNORECASE)
_PRICE = re.compile(
    rf"(?P<before>{CURRENCY.pattern})?\s*(?P<amount>[\d.,](?:[\d.,'’\s]*\d)?)(?P<dash>[.,][-–—]+)?"
    rf"\s*(?P<after>{CURRENCY.pattern})?",
    re.IGNORECASE,
)
_WHOLE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}|\d{1,2}(,\d\d)+,\d{3}")
"""An amount whose marks only group digits: no price has three decimals. India writes 1,20,000."""
_SIGN_OF = {
    name: sign
    for sign, names in {
        "$": "usd aud cad nzd sgd hkd mxn dollar dollars us$ c$ ca$ a$ au$ nz$ hk$ s$",
        "€": "eur euro euros",
        "£": "gbp",
        "¥": "jpy cny rmb ￥ 元 円",
        "₹": "inr rs",
        "kr": "sek nok dkk isk",
        "fr": "chf",
        "zł": "pln",
        "kč": "czk",
    }.items()
    for name in names.split()
}


class Price(NamedTuple):
    """An amount of money, parted from its currency."""

    amount: str
    currency: str | None


def read_price(text: str) -> Price | None:
    """Split a price into its amount and its currency. Return None unless it is marked as money."""
    match = _PRICE.fullmatch(text[:100])
    if not match or not (match["before"] or match["after"] or match["dash"]):
        return None
    amount = match["amount"]
    if _WHOLE_THOUSANDS.fullmatch(amount):
        amount = re.sub(r"[.,]", "", amount)
    return Price(amount, match["after"] or match["before"])


def may_be_same(one: str, other: str) -> bool:
    """Tell whether two names may mean one currency, as $ and USD may, but not CAD and USD."""
    one, other = (name.lower().rstrip(".") for name in (one, other))
    if {one, other} <= set(_CODES.split()):
        return one == other
    return _SIGN_OF.get(one, one) == _SIGN_OF.get(other, other)
