"""A guess at the code page of text that is not UTF-8."""

import re
from itertools import pairwise

# The letters beyond ASCII of the languages that use each Latin page, commonest page first.
_WESTERN = ("àâçèéêëîïôùûüœ", "áéíñóúü", "àáâãçéêíóôõú", "äöüßé", "àèéìòùïóíúç", "åäæöøé")
_LATIN = {
    "cp1252": _WESTERN,
    "cp1254": ("âçğıi̇îöşûü",),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_OTHER = ["cp1251", "cp1256", "cp1253", "cp1255", "cp874", "cp932", "gb18030", "big5", "cp949", "koi8_r", "cp866"]
_SIGNS = "°º’‘“”–—…€£«»²³\xa0"


def decode_unmarked(data: bytes) -> tuple[str, str]:
    """Text that is not sound UTF-8, and the name of what it was read as."""
    text = data.decode(errors="surrogateescape")
    sample = re.sub(r"[\x00-\x7f]+", "", text[:5_000_000])
    if len(re.findall("[\udc80-\udcff]", sample)) < len(sample) / 3:
        # Rows pasted together from two files, or a character cut in two by a field's fixed width.
        stray = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
        return text.translate(stray), "UTF-8 with stray bytes of cp1252"
    page = _guess_code_page(data)
    return data.decode(page, errors="replace"), page


def _guess_code_page(data: bytes) -> str:
    """The likeliest page. Only words with bytes beyond ASCII are weighed, since digits and commas tell nothing."""
    start = re.search(rb"[\x80-\xff]", data)
    sample = data[max(0, start.start() - 50) if start else 0 :][:200_000]
    words = [word for word in re.findall(rb"[A-Za-z@\[-`{-~\x80-\xff]+", sample) if not word.isascii()]
    joined = b" ".join(dict.fromkeys(words))
    high = sum(byte > 127 for byte in joined)
    if high > 0.5 * len(joined.replace(b" ", b"")) and re.search(rb"[\x80-\xff]{3}", joined):
        from charset_normalizer import from_bytes

        best = from_bytes(joined, cp_isolation=_OTHER).best()
        if best is not None:
            return best.encoding
    return min(_LATIN, key=lambda page: _oddities(joined.decode(page, errors="replace"), _LATIN[page]))


def _oddities(text: str, alphabets: tuple[str, ...]) -> float:
    """How badly the text fits the languages of its page."""
    letters = [letter for letter in text.lower() if not letter.isascii() and letter not in _SIGNS]
    foreign = sum(all(letter not in alphabet for alphabet in alphabets) for letter in letters)
    mixed = min(sum(letter not in alphabet for letter in letters) for alphabet in alphabets)
    capitals = sum(a.islower() and b.isupper() for a, b in pairwise(text))
    signs = len(re.findall(r"[^\W\d][‘“”…€£«»²³°][^\W\d]", text))
    return foreign + capitals + signs + (mixed > len(letters) / 2) / 2
