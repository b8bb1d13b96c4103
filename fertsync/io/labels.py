"""Ages, years, orders, sexes and codes as people write them. Each parser raises ValueError."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import NamedTuple

TOTALS = {
    "total",
    "all",
    "all ages",
    "both",
    "both sexes",
    "総数",
    "合計",
    "計",
    "総計",
    "全体",
    "全年齢",
    "男女計",
}
UNKNOWN = {
    "unknown",
    "not stated",
    "age unknown",
    "unk",
    "不詳",
    "年齢不詳",
    "年齢「不詳」",
    "不明",
}
ERAS = {
    "明治": 1867,
    "大正": 1911,
    "昭和": 1925,
    "平成": 1988,
    "令和": 2018,
    "s": 1925,
    "h": 1988,
    "r": 2018,
}
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def plain(text: str) -> str:
    """Half-width, lower-case, single-spaced, with one kind of dash and no invisible marks."""
    text = unicodedata.normalize("NFKC", text).casefold()
    text = re.sub(
        "[~〜‐‑‒–—―−]|(?<=[0-9歳])ー", "-", re.sub("[\u200b\u200e\u200f\ufeff]", "", text)
    )
    return re.sub(r"(?<=[^\x00-\x7f]) (?=[^\x00-\x7f])", "", " ".join(text.split()))


def _label(text: str) -> str:
    """`plain`, with a number that a spreadsheet formatted (15.00, 1.5E+01) as a bare one."""
    label = plain(text)
    if re.fullmatch(r"\d+[.,]\d{1,2}|\d+\.\d+|\d+([.,]\d+)?e\+?\d{1,2}", label):
        return f"{float(label.replace(',', '.')):.10g}"
    return label


class Age(NamedTuple):
    """An age class; NaN stands for a bound that the label does not give."""

    lower: float
    upper: float = math.nan


AGE_TOTAL, AGE_UNKNOWN = Age(-2.0), Age(-1.0)


def age(text: str) -> Age:
    label = _label(text)
    if label in TOTALS:
        return AGE_TOTAL
    if label in UNKNOWN:
        return AGE_UNKNOWN
    label = re.sub(r"years? old|years?|yrs?|ages?d?|[歳才 ]", "", label).replace("to", "-")
    number = r"(\d{1,3}(?:\.5)?)"
    if found := re.fullmatch(
        rf"{number}(?:\+|以上|andover|andolder|orover|ormore|orolder)?", label
    ):
        parsed = Age(float(found[1]))
    elif found := re.fullmatch(rf"{number}-{number}", label):
        parsed = Age(float(found[1]), float(found[2]) + 1)
    elif found := re.fullmatch(rf"(?:under|<){number}|{number}未満", label):
        parsed = Age(math.nan, float(found[1] or found[2]))
    elif found := re.fullmatch(
        rf"(?:<=|≤){number}|{number}(?:以下|andunder|orunder|orless)", label
    ):
        parsed = Age(math.nan, float(found[1] or found[2]) + 1)
    else:
        raise ValueError("is not an age. Write it like 15, 15-19, 15～19歳 or 50歳以上")
    if parsed.lower > 125 or parsed.upper > 126 or parsed.upper <= parsed.lower:
        raise ValueError("is not a possible age or range of ages. Correct it")
    return parsed


def year(text: str) -> int:
    label = _label(text).replace(" ", "").replace("元年", "1年")
    western = re.fullmatch(r"(\d{4})(?:年度?)?(?:\((.*)\)年?)?", label)
    era = re.fullmatch(
        rf"({'|'.join(ERAS)})\.?(\d{{1,2}})(?:年度?)?(?:\((\d{{4}})年?\)年?)?", label
    )
    if western and 1800 <= int(western[1]) <= 2300:
        return int(western[1])
    if era and era[3] in (None, str(ERAS[era[1]] + int(era[2]))):
        return ERAS[era[1]] + int(era[2])
    raise ValueError("is not a year. Write it like 2015, 2015年 or 平成27年")


def order(text: str) -> str:
    label = _label(text)
    if label in TOTALS or label == "全子":
        return "all"
    number = re.fullmatch(
        r"第?(\d)(?:st|nd|rd|th)? ?[子児]? ?(\+|p|以上|-|or more|and over)?", label
    )
    if number and number[1] != "0":
        return number[1] + ("+" if number[2] else "")
    raise ValueError("is not a birth order. Write 1, 2, 3, 4+ or all")


def sex(text: str) -> str:
    label = plain(text)
    if label in TOTALS:
        return "all"
    if label in ("m", "male", "males", "men", "男", "男性"):
        return "male"
    if label in ("f", "female", "females", "women", "女", "女性"):
        return "female"
    raise ValueError("is not a sex. Write male or female")


def text(cell: str) -> str:
    """A name as typed, less the apostrophe that keeps a spreadsheet from running it."""
    cell = unicodedata.normalize("NFC", cell).strip().strip("\u200b\u200e\u200f\ufeff")
    if len(cell) > 200 or re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", cell):
        raise ValueError("is over 200 characters long or holds control characters. Retype it")
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell


def code(cell: str) -> str:
    cell = text(cell)
    digits = re.fullmatch(r"""(?:'|=")?([0-9]+)"?""", unicodedata.normalize("NFKC", cell))
    return digits[1] if digits else cell


def restore_zeros(codes: Iterable[str], known: Collection[str]) -> dict[str, str]:
    """Codes that lost their leading zeros, respelt as the known codes or their fellows are."""
    codes = list(codes)
    padded = {len(c) for c in (*known, *codes) if c.isdecimal() and len(c) > 1 and c[0] == "0"}
    by_value = {c.lstrip("0"): c for c in known if c.isdecimal()}
    width = padded.pop() if len(padded) == 1 else 0
    return {
        c: c if c in known or not c.isdecimal() else by_value.get(c.lstrip("0"), c.zfill(width))
        for c in codes
    }


def check_digit(five_digits: str) -> str:
    """JIS X 0402's sixth digit."""
    weighted = sum(int(d) * w for d, w in zip(five_digits, (6, 5, 4, 3, 2), strict=True))
    return str((11 - weighted % 11) % 10)


def municipal_codes(codes: Iterable[str]) -> dict[str, str]:
    """Five-digit codes, where all the codes are Japanese municipal ones in some spelling."""
    codes = list(codes)
    checked = all(
        c.isdecimal() and len(c) in (5, 6) and check_digit(c.zfill(6)[:5]) == c[-1] for c in codes
    )
    # A few five-digit codes may pass the check by chance.
    if checked and (len(codes) > 5 or any(len(c) == 6 for c in codes)):
        return {c: c.zfill(6)[:5] for c in codes}
    if all(c.isdecimal() and len(c) in (4, 5) and 1000 <= int(c) < 48000 for c in codes):
        return {c: c.zfill(5) for c in codes}
    return {c: c for c in codes}
