"""The French is complete, and reaches the right people. `./run translate` mends the catalogue."""

import io
import re
import shutil
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from html.parser import HTMLParser

import polib
import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone, translation

from grants.campaigns.services import invite_member
from grants.site.management.commands import translate
from grants.site.templatetags import moment, number
from jury.dashboard import tasks as dashboard_tasks
from jury.results import services as results
from protocols import sweep
from tests import runs
from tests.factories import add_pairs, make_user
from tests.pdfs import plain_text
from tests.support import ROOT, mails_to, require, signed_in, text_of

LOCALE = ROOT / "grants/site/locale"
PO = LOCALE / translate.CATALOGUE
PLACEHOLDER_OR_TAG = re.compile(r"%\(\w+\)\w|<[^>]+>")

# What reads the same in every language.
NOT_LANGUAGE = {"PhD Grants", "CSV", "XLSX", "JSON", "PDF"}
SPOKEN_ATTRIBUTES = {"alt", "aria-label", "placeholder", "title"}
TEMPLATE_CODE = re.compile(
    r"{% (blocktranslate|comment)\b.*?{% end\1 %}|{%.*?%}|{{.*?}}|{#.*?#}|<pre lang=.*?</pre>",
    re.DOTALL,
)


def by_message(entries):
    return {(e.msgctxt, e.msgid, e.msgid_plural): e for e in entries}


def french_of(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(PO)


@pytest.fixture
def copy(settings, tmp_path, monkeypatch):
    """A copy of the catalogue, and of the sources: extraction writes beside each template."""
    require(all(map(shutil.which, translate.TOOLS)), "GNU gettext")
    for name in translate.SOURCES:
        unread = shutil.ignore_patterns("__pycache__", "fonts")
        shutil.copytree(ROOT / name, tmp_path / "checkout" / name, ignore=unread)
    monkeypatch.setattr(translate, "ROOT", tmp_path / "checkout")
    settings.LOCALE_PATHS = [shutil.copytree(LOCALE, tmp_path / "locale")]
    return tmp_path / "locale" / translate.CATALOGUE


def test_the_catalogue_has_exactly_the_messages_of_the_code(catalogue, copy):
    translate.extract()
    extracted = by_message(polib.pofile(copy))
    assert extracted.keys() == by_message(catalogue).keys(), "Run ./run translate."
    # Marked without Django, by the engine and by the spreadsheet reader.
    assert {"The run is not closed.", "This sheet was not read."} <= {key[1] for key in extracted}


def test_the_command_lists_a_new_message_and_fails(copy):
    po = polib.pofile(copy)
    po.remove(po.find("Accept the offer"))
    po.save()
    listed = io.StringIO()
    with pytest.raises(CommandError, match="Translate these"):
        call_command("translate", stdout=listed)
    assert 'msgid "Accept the offer"\nmsgstr ""' in listed.getvalue()


def test_every_message_is_translated(catalogue):
    assert not [e.msgid for e in catalogue if e.fuzzy or not all(french_of(e))]


def test_translations_keep_their_placeholders_and_tags(catalogue):
    assert not [
        french
        for entry in catalogue
        for english, french in zip(
            filter(None, [entry.msgid, entry.msgid_plural]), french_of(entry), strict=True
        )
        if sorted(PLACEHOLDER_OR_TAG.findall(english)) != sorted(PLACEHOLDER_OR_TAG.findall(french))
    ]


def test_translations_follow_french_typography(catalogue):
    fault = re.compile(r"['“”]| [:;?!»]|« |\w[;?!]")
    assert not [text for entry in catalogue for text in french_of(entry) if fault.search(text)]


def test_the_compiled_catalogue_is_up_to_date(catalogue):
    compiled, written = (
        {message: french_of(entry) for message, entry in by_message(entries).items()}
        for entries in (polib.mofile(PO.with_suffix(".mo")), catalogue)
    )
    assert compiled == written, "Run ./run translate."


class Reader(HTMLParser):
    """Collects what a person sees or hears."""

    def __init__(self):
        super().__init__()
        self.texts = []

    def handle_starttag(self, tag, attrs):
        self.texts += [value or "" for name, value in attrs if name in SPOKEN_ATTRIBUTES]

    def handle_data(self, data):
        self.texts.append(data)


def unmarked(template):
    reader = Reader()
    reader.feed(TEMPLATE_CODE.sub(" ", template))
    reader.close()
    phrases = re.findall(r"[A-Za-z]+(?: [A-Za-z]+)*", "\n".join(reader.texts))
    return [phrase for phrase in phrases if phrase not in NOT_LANGUAGE]


def test_no_template_has_unmarked_text():
    templates = [path for path in (ROOT / "templates").rglob("*") if path.is_file()]
    found = {path: unmarked(path.read_text("utf-8")) for path in templates}
    assert found
    assert not {path: phrases for path, phrases in found.items() if phrases}


def test_unmarked_text_is_noticed():
    marked = '{% translate "One" %}{% blocktranslate %}Two{% endblocktranslate %}'
    template = f'<p title="A hint">{marked} Left out {{{{ name }}}}</p>{marked} Last'
    assert unmarked(template) == ["A hint", "Left out", "Last"]


def test_deadlines_and_values_read_as_french():
    friday = datetime(2027, 3, 26, 16, tzinfo=UTC)
    with translation.override("fr"):
        assert moment(friday, "Europe/Paris") == "vendredi 26 mars 2027 à 17:00 (Paris, CET)"
        assert moment(friday + timedelta(6), "UTC") == "jeudi 1er avril 2027 à 16:00 (UTC)"
        assert number(Decimal("17.5000")) == "17,5"
    assert moment(friday + timedelta(6), "UTC") == "Thursday 1 April 2027 at 16:00 (UTC)"


def speak(language, *speakers):
    for speaker in speakers:
        speaker.language = language
        speaker.save(update_fields=["language"])


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, runs.TABLE.replace("9", "9.5"))


@pytest.mark.parametrize(
    ("sender", "campaigns", "own", "expected"),
    [
        ("en", "en", "fr", "en tant que membre du jury"),
        ("en", "fr", "", "en tant que membre du jury"),
        ("fr", "fr", "en", "as juror"),
        ("fr", "en", "", "as juror"),
    ],
)
def test_a_mail_is_in_its_recipients_language(campaign, chair, sender, campaigns, own, expected):
    guest = make_user(language=own)
    speak(campaigns, campaign)
    with translation.override(sender):
        invite_member(chair, campaign, email=guest.email, role="juror")
    assert expected in mails_to(guest)[0].body


def test_a_task_writes_to_each_student_in_their_language(campaign, named, settings):
    speak("fr", campaign)
    speak("en", named["Ben"].user)
    runner, settings.TASK_RUNNER = settings.TASK_RUNNER, "tests.support.run_never"
    runs.launch(campaign)
    settings.TASK_RUNNER = runner
    sweep.sweep()
    french, english = (mails_to(named[name].user)[-1] for name in ("Ana", "Ben"))
    assert re.search(r"^Offre de contrat doctoral.* avant le (\w+di|dimanche) \d", french.subject)
    assert "vous obtiendrez un contrat doctoral" in french.body
    assert english.subject.startswith("PhD grant offer")


def test_the_way_back_to_english_is_written_in_english(client, db):
    page = client.get(reverse("accounts:sign-in"), headers={"Accept-Language": "fr-FR"})
    assert re.search("Se connecter.* English$", text_of(page))


def pdf_text(response):
    return plain_text(response.content)


def test_the_letter_and_the_minutes_come_in_french(campaign, chair, juror, named):
    ana = named["Ana"]
    speak("fr", ana.user, juror)
    runs.launch(campaign)
    runs.accept_all(campaign)
    results.close(chair, campaign)
    address = reverse("results:student-letter", args=[campaign.pk, ana.pk])
    assert "Attribution d’un contrat doctoral" in pdf_text(signed_in(chair).get(address))
    minutes = pdf_text(signed_in(juror).get(reverse("results:minutes", args=[campaign.pk])))
    for expected in ["Procès-verbal du jury", "Valeur totale 17,5", "la meilleure affectation"]:
        assert expected in minutes


class Controls(HTMLParser):
    """What a browser sends back from a page's text fields, and the numbers that it draws with."""

    def __init__(self, response):
        super().__init__()
        self.fields, self.lengths = {}, []
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and attrs.get("type") not in ("checkbox", "radio"):
            self.fields[attrs["name"]] = attrs.get("value", "")
        if tag in ("line", "rect"):
            self.lengths += [attrs[name] for name in ("x", "x1", "x2", "width") if name in attrs]


def test_the_settings_come_back_unchanged_from_a_french_form(campaign, chair):
    speak("fr", chair)
    campaign.least_value = Decimal("2.5")
    campaign.offers_end = datetime(2099, 3, 4, 17, tzinfo=UTC)
    campaign.save()
    client, address = signed_in(chair), reverse("campaign-settings", args=[campaign.pk])
    choices = {name: getattr(campaign, name) for name in ("language", "time_zone", "silence")}
    fields = Controls(client.get(address)).fields
    assert client.post(address, {**fields, **choices, "name": "Contrats"}).status_code == 302
    campaign.refresh_from_db()
    assert (campaign.name, campaign.least_value) == ("Contrats", Decimal("2.5"))
    assert campaign.offers_end == datetime(2099, 3, 4, 17, tzinfo=UTC)


def test_the_french_grid_shows_and_takes_decimal_commas(campaign, chair, named):
    speak("fr", chair)
    client, address = signed_in(chair), reverse("scoring:home", args=[campaign.pk])
    pair = named["Ana"].candidacies.get(rank=1)
    fields = Controls(client.get(address)).fields
    assert fields[f"value-{pair.pk}"] == "9,5"
    assert client.post(address, {**fields, f"value-{pair.pk}": "17,5"}).status_code == 302
    pair.refresh_from_db()
    assert pair.value == Decimal("17.5")


def test_charts_keep_their_decimal_points(campaign, chair, named, monkeypatch):
    monkeypatch.setattr(dashboard_tasks, "RUNS", 7)
    speak("fr", chair)
    campaign.grants = 3
    campaign.save()
    runs.launch(campaign)
    runs.reply(named["Ana"])
    client = signed_in(chair)
    home, forecast = (reverse(f"dashboard:{n}", args=[campaign.pk]) for n in ("home", "forecast"))
    end_by = timezone.localdate() + timedelta(9)
    client.post(forecast, {"leave": 40, "raise_bar": 40, "wave_days": 5, "end_by": end_by})
    for page in map(client.get, (home, forecast)):
        assert "Se déconnecter" in text_of(page)
        lengths = [float(length.rstrip("%")) for length in Controls(page).lengths]
        assert any(length % 1 for length in lengths)
