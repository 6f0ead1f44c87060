"""Finding and checking the gettext catalogue of a language."""

import gettext
import io
import re
from collections.abc import Sequence
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po

from vrpi_geo.errors import InputError
from vrpi_geo.reading.text import read_text

LOCALES = Path(__file__).with_name("locale")
TEMPLATE = LOCALES / "papers.pot"
PLACEHOLDER = re.compile(r"\{(\w+)\}")
LARGEST_FILE = 1_000_000
"""Bytes. The whole template has about 10,000."""


def built_in() -> list[str]:
    """The codes of the languages that need no file from the user."""
    return ["en", *sorted(file.stem for file in LOCALES.glob("*.po"))]


def locale_of(language: str) -> Locale:
    """The locale of a code such as ``fr`` or ``pt-MZ``, or of a built-in language's name, such as ``French``."""
    for locale in map(Locale, built_in()):
        if language.casefold() in (str(locale.english_name).casefold(), str(locale.display_name).casefold()):
            return locale
    try:
        return Locale.parse(language.replace("-", "_"))
    except (UnknownLocaleError, ValueError):
        raise InputError(
            f'language = "{language:.40}" is not the code of a language. Give one of {", ".join(built_in())}, '
            "or one with a region, such as pt-MZ."
        ) from None


def translations_for(locale: Locale, own: Path | None) -> gettext.NullTranslations:
    """The user's catalogue, then the built-in one for what that lacks, then English."""
    if own is None and locale.language not in built_in():
        raise InputError(
            f"There are no papers in {locale.english_name} yet: language can be {', '.join(built_in())}. To add one, "
            f'translate a copy of {TEMPLATE} and name that file with translations = "{locale.language}.po".'
        )
    shipped = LOCALES / f"{locale.language}.po"
    chain = [_compiled(file, locale) for file in (own, shipped if shipped.is_file() else None) if file]
    first, *others = chain or [gettext.NullTranslations()]
    for other in others:
        first.add_fallback(other)
    return first


def _compiled(file: Path, locale: Locale) -> gettext.NullTranslations:
    fix = f"translations needs a gettext catalogue (.po), such as a translated copy of {TEMPLATE}."
    if not file.is_file() or file.stat().st_size > LARGEST_FILE:
        raise InputError(f"{file} {'is over 1 MB' if file.is_file() else 'was not found'}. {fix}")
    try:
        read = read_po(io.StringIO(read_text(file), newline=None), abort_invalid=True)
    except PoFileError as error:
        raise InputError(f"{file}, line {error.lineno + 1}, cannot be read: {error.line!r:.80}. {fix}") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"{file} cannot be read: {error}. {fix}") from None
    # The rule for plurals comes from the locale, since a copy of the template has none of its own.
    catalog = Catalog(locale, charset="utf-8", fuzzy=False)
    for message in read:
        texts = _forms(message.string or "")
        if not message.id or message.fuzzy or not any(texts):
            continue
        wanted = set(PLACEHOLDER.findall(_forms(message.id)[-1]))
        for text in filter(None, texts):
            # A form of the plural may be for one number only, and then need not show it.
            found = set(PLACEHOLDER.findall(text))
            if found - wanted or (found != wanted and not message.pluralizable):
                names = ", ".join(f"{{{name}}}" for name in sorted(wanted)) or "no name in braces"
                raise InputError(
                    f'{file}, line {message.lineno}: the translation "{text:.80}" must hold {names}, as the English '
                    "does. Copy the names in braces without translating them."
                )
        given = [*filter(None, texts)]
        forms = [*given, *given[-1:] * catalog.num_plurals][: catalog.num_plurals]
        catalog.add(message.id, forms if message.pluralizable else given[0])
    if not len(catalog):
        raise InputError(f'{file} holds no translation. Write each one after msgstr, and remove any mark "fuzzy".')
    stream = io.BytesIO()
    write_mo(stream, catalog)
    return gettext.GNUTranslations(io.BytesIO(stream.getvalue()))


def _forms(text: str | Sequence[str]) -> list[str]:
    return [text] if isinstance(text, str) else list(text)
