import ast
import re

import pytest
from babel.messages.pofile import read_po

import vrpi_geo
from tests.app.world import in_line
from vrpi_geo.errors import InputError
from vrpi_geo.report.papers.catalogues import LOCALES, TEMPLATE, built_in
from vrpi_geo.report.papers.language import Language, plain


def messages(file):
    with file.open(encoding="utf-8") as stream:
        return {one.id[0] if one.pluralizable else one.id: one.string for one in read_po(stream) if one.id}


def test_the_template_holds_just_the_messages_that_the_papers_use():
    used = set()
    for file in LOCALES.parent.glob("*.py"):
        for call in ast.walk(ast.parse(file.read_text("utf-8"))):
            is_message = isinstance(call, ast.Call) and re.search(r"\b(say|marked|ngettext)$", ast.unparse(call.func))
            if is_message and isinstance(call.args[0], ast.Constant):
                used.add(call.args[0].value)
    for file in LOCALES.parent.glob("assets/*.html"):
        used |= {found[2] for found in re.finditer(r"""\bsay\((["'])(.*?)\1[,)]""", file.read_text("utf-8"))}
    assert used == set(messages(TEMPLATE))


@pytest.mark.parametrize("code", built_in()[1:])
def test_every_catalogue_is_complete(code):
    own = messages(LOCALES / f"{code}.po")
    assert own.keys() == messages(TEMPLATE).keys() and all(own.values())


@pytest.mark.parametrize(
    ("code", "quantity", "distance", "left"),
    [
        ("en", "1,057.5 kg", "2.4 km", "turn left"),
        ("French", "1 057,5 kg", "2,4 km", "tournez à gauche"),
        ("ES", "1.057,5 kg", "2,4 km", "gire a la izquierda"),
        ("es-MX", "1,057.5 kg", "2.4 km", "gire a la izquierda"),
        ("pt_BR", "1.057,5 kg", "2,4 km", "vire à esquerda"),
        ("ar", "1,057.5 kg", "2.4 كم", "انعطف يسارًا"),
    ],
)
def test_a_language_sets_words_and_numbers(code, quantity, distance, left):
    language = Language(code)
    said = language.quantity(1057.5, "kg", 1), language.distance(2.44), language.say("turn left")
    assert [" ".join(plain(text).split()) for text in said] == [quantity, distance, left]


def test_figures_do_not_mislead_when_they_are_rounded():
    language = Language()
    assert [*map(language.chance, (0, 0.004, 0.77, 0.996, 1))] == ["0%", "under 1%", "77%", "over 99%", "100%"]
    assert [language.distance(km).split() for km in (0.007, 0.347, 0.996)] == [["7", "m"], ["350", "m"], ["1", "km"]]
    assert [*map(language.clock, (419.6, 1439.7, 1530))] == ["07:00", "00:00 on day 2", "01:30 on day 2"]
    assert [language.quantity(units, "", 1) for units in (1, 1.5)] == ["1 unit", "1.5 units"]


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_a_user_adds_a_language_by_translating_the_template(tmp_path, encoding, newline):
    text = TEMPLATE.read_text("utf-8").replace('msgid "turn left"\nmsgstr ""', 'msgid "turn left"\nmsgstr "sola dön"')
    (file := tmp_path / "tr.po").write_text(
        text.replace('msgstr[0] ""', 'msgstr[0] "{number} adet"'), encoding, None, newline
    )
    language = Language("tr", file)
    assert [language.say("turn left"), language.say("turn right")] == ["sola dön", "turn right"]
    assert language.quantity(1057, "", 0) == "1.057 adet"


def test_a_user_corrects_one_message_of_a_built_in_language(tmp_path):
    (file := tmp_path / "br.po").write_text('msgid "Truck"\nmsgstr "Caminhão"\n', "utf-8")
    assert [Language("pt-BR", file).say(message) for message in ("Truck", "Driver")] == ["Caminhão", "Motorista"]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ('msgid "Truck {number}"\nmsgstr "Kamyon {sayı}"\n', r"line 1: .*Kamyon.* must hold \{number\}"),
        ('msgid "Truck {number}"\nmsgstr "{number.__class__}"\n', "must hold"),
        ('msgid "Truck"\nKamyon\n', "line 2, cannot be read"),
        ('msgid "Truck"\nmsgstr ""\n', "holds no translation"),
        ("#" * 1_000_001, "over 1 MB"),
    ],
    ids=["placeholder", "attribute", "syntax", "empty", "large"],
)
def test_a_catalogue_that_cannot_be_used_is_refused_with_its_place(tmp_path, content, fault):
    (file := tmp_path / "tr.po").write_text(content, "utf-8")
    with pytest.raises(InputError, match=rf"tr\.po.*{fault}"):
        Language("tr", file)


@pytest.mark.parametrize(("code", "fault"), [("sw", "no papers in Swahili.*translations"), ("../x", "not the code")])
def test_an_unknown_language_is_refused_before_planning(tmp_path, code, fault):
    scenario = in_line(tmp_path)  # it lacks a capacity, which would be the next complaint
    with pytest.raises(InputError, match=fault):
        vrpi_geo.plan(scenario, language=code, out=tmp_path / "out")
