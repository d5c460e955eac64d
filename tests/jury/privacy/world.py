"""A campaign with names in every place that can hold one, and a search of the whole database."""

import json
import unicodedata
from datetime import timedelta

from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.files.base import ContentFile
from django.db import models, transaction
from django.utils import timezone

from grants.accounts import links
from grants.accounts import services as accounts
from grants.campaigns import services as campaigns
from grants.mail.models import Mail, MailServer
from jury.letters.models import Letter
from jury.publications.services import publish
from jury.results import services as results
from jury.scoring import services as scoring
from jury.scoring.order import record_order
from protocols import changes
from students.models import Opinion
from students.referees import asking, letters
from students.referees.models import ReferenceTerms
from students.selection.models import Notice
from tests.factories import add_pairs, make_campaign, make_supervisor, make_user
from tests.funding import make_fund, make_group, make_limit
from tests.jury.imports import uploading
from tests.runs import TABLE, accept_all, launch, reply
from tests.support import signed_in

TEXTUAL = (models.CharField, models.TextField, models.JSONField, models.BinaryField)

# Everything by which each person could be known.
TRACES = {
    "Ana": [
        "Eliška",
        "Šťastná",
        "stastna",
        "ana.old@",
        "MAT-778899",
        "%PDF-of-Ana",
        "%PDF-about-Ana",
    ],
    "Ben": ["Hường", "Nguyễn", "huong@", "%PDF-of-Ben"],
    "Cleo": ["Cleopatra", "Voss", "%PDF-of-Cleo"],
    "chair": ["Ottoline", "Brandywine", "subject-4711"],
    "referee": ["Oyelaran", "folake", "%PDF-about-Dan"],
    "supervisor": ["Νίκος", "Παπαδόπουλος", "nikos@"],
}


def textual_fields(model):
    return [field.name for field in model._meta.concrete_fields if isinstance(field, TEXTUAL)]


def places_of(*needles):
    """Every column of every table that holds one of these, in any capitals."""
    found = set()
    for model in apps.get_models(include_auto_created=True):
        for row in model._base_manager.all():
            for field in textual_fields(model):
                text = _as_text(row.get_decoded() if model is Session else getattr(row, field))
                if any(_as_text(needle) in text for needle in needles):
                    found.add(f"{model.__name__}.{field}")
    return found


def _as_text(value):
    if isinstance(value, bytes | memoryview):
        value = bytes(value).decode(errors="replace")
    elif not isinstance(value, str):
        value = json.dumps(value, ensure_ascii=False)
    return unicodedata.normalize("NFC", value).casefold()


def prepared(admin):
    chair = make_user("Ottoline Brandywine", email="brandywine@uni.example", is_admin=True)
    chair.identities.create(issuer="https://login.uni.example", subject="subject-4711")
    accounts.invite_organiser(chair, email="next@uni.example", name="Next", is_admin=False)
    accounts.dismiss_organiser(admin, chair)
    campaign = make_campaign(chair, conditions="Write to BRANDYWINE@uni.example.")
    campaigns.update_campaign(
        chair,
        campaign,
        description="Chaired by Ottoline Brandywine.",
        contact="Brandywine@uni.example",
    )
    juror = campaigns.invite_member(chair, campaign, email="juror@uni.example", role="juror").user
    world = add_pairs(campaign, TABLE) | {"campaign": campaign, "chair": chair, "juror": juror}
    _name_students(world)
    _add_supervisor(world)
    campaign.criteria.create(name="Fit with Νίκος Παπαδόπουλος", about="pair")
    group = make_group(campaign, "Friends of Cleopatra Voss", world["Ana"], world["Cleo"])
    make_fund(campaign, "Ottoline Brandywine bequest", 2)
    make_limit(campaign, "Cleopatra Voss’s friends", 2, group)
    campaign.namesakes.create(students=[world["Ana"].pk, world["Ben"].pk])
    for eligible in (False, True):
        reason = "Šťastná lacks a transcript, says Ottoline"
        scoring.set_eligibility(chair, world["Ana"], eligible=eligible, reason=reason)
    sheet = "email,name\nstastna@uni.example,Eliška Šťastná\nvoss@uni.example,Cleopatra Voss\n"
    uploading.start(chair, campaign, sheet)
    _add_applications(world)
    _leave_traces_of_signing_in(world)
    return world


def _name_students(world):
    for key, name, address in [
        ("Ana", "Eliška Šťastná", "ana.old@uni.example"),
        ("Ben", "Nguyễn Thị Hường", "huong@uni.example"),
        ("Cleo", "Cleopatra Voss", "voss@uni.example"),
    ]:
        student = world[key]
        student.name, student.user.email = name, address
        student.reference = "MAT-778899" if key == "Ana" else ""
        student.save()
        student.user.save()
        student.documents.create(name=f"CV {name}.pdf", size=9, content=f"%PDF-of-{key}".encode())


def _add_supervisor(world):
    user = make_user("Νίκος Παπαδόπουλος", email="nikos@uni.example")
    supervisor = make_supervisor(world["campaign"], user.name, user=user)
    world["campaign"].topics.filter(title="Algae").update(
        supervisor=supervisor,
        title="Algae, with Νίκος Παπαδόπουλος",
        description="Continues the thesis of Eliska STASTNA. Ask nikos@uni.example.",
    )
    world["Dan"].documents.create(name="Letter of Παπαδόπουλος.pdf", size=4, content=b"%PDF")
    comments = {"Ana": "Eliška is gifted.", "Ben": "Hường is behind Šťastná and Cleopatra Voss."}
    for key, comment in comments.items():
        pair = world[key].candidacies.get(rank=1)
        Opinion.objects.create(
            student=pair.student, topic=pair.topic, author=supervisor, comment=comment
        )
    world["supervisor"] = supervisor


def _add_applications(world):
    campaign, ana = world["campaign"], world["Ana"]
    asked = campaign.requirements.create(
        name="Form", guidance="From Ottoline Brandywine.", required=False
    )
    for student in (ana, world["Dan"]):
        student.recalls.create(requirement=asked, reason="It is Šťastná’s.", until=timezone.now())
    why = campaign.questions.create(text="Why Νίκος Παπαδόπουλος?", kind="long")
    ana.answers.create(question=why, value="Because Eliška loves algae.")
    world["Dan"].answers.create(question=why, value="To work with Hường and Oyelaran.")
    campaign.questions.create(text="Abroad?", kind="yes-no").placements.create(answer="yes")
    ReferenceTerms.objects.create(campaign=campaign, count=1, guidance="Ask nikos@uni.example.")
    for key, name, address in [("Ana", "A tutor", "tutor"), ("Dan", "Folake Oyelaran", "folake")]:
        with transaction.atomic():
            asking.name(world[key], name=name, email=f"{address}@uni.example", language="en")
        content = f"%PDF-about-{key} %%EOF".encode()
        letters.send_letter(world[key].referees.get(), file=ContentFile(content))
    world["referee"] = world["Dan"].referees.get().user
    for user, data in [(ana.user, "why=Eli%C5%A1ka"), (world["juror"], "comment=Cleopatra+Voss")]:
        user.unsent_forms.create(page="/", action="/", data=data)
    links.read_link(links.sign_in_link(ana.user).split("/")[-2]).spend("")


def _leave_traces_of_signing_in(world):
    accounts.request_link("huong@uni.example", client="127.0.0.1")
    signed_in(world["Ben"].user)
    world["chair"].tokens.create(name="Ottoline’s laptop", digest="0" * 64)
    session = signed_in(world["juror"]).session
    session["_messages"] = "Saved: Eliška Šťastná. Saved: Cleopatra Voss."
    session.save()


def _add_interview(campaign, student):
    stage = campaign.stages.last() or campaign.stages.create(name="Orals", closed_at=timezone.now())
    times = {"starts_at": timezone.now() - timedelta(hours=1), "ends_at": timezone.now()}
    slot = campaign.slots.create(stage=stage, room="Office of Νίκος Παπαδόπουλος", **times)
    stage.interviews.create(student=student, slot=slot)


def _add_reviews(world):
    campaign, stage = world["campaign"], world["campaign"].stages.last()
    campaign.panels.create(name="Panel of Ottoline Brandywine")
    stage.passages.create(student=world["Dan"], result="through")
    for key, text in {"Ana": "Eliška is brilliant.", "Dan": "Behind Cleopatra Voss."}.items():
        world[key].comments.create(stage=stage, author=world["juror"], text=text)
        Notice.objects.create(student=world[key], reason=text, appeal="Ask Ottoline Brandywine.")


def closed(admin):
    """Ana and Cleo have the grants; the jury revoked Ben's."""
    world = prepared(admin)
    campaign, chair, ana = world["campaign"], world["chair"], world["Ana"]
    record_order(chair, campaign)
    launch(campaign)
    changes.correct_address(
        chair, ana, email="stastna@uni.example", reason="Not ana.old@uni.example"
    )
    ana.refresh_from_db()
    reply(ana)
    changes.revoke(chair, world["Ben"], reason="Hường copied from ŠŤASTNÁ Eliška, says Νίκος.")
    changes.pause(chair, campaign, reason="Waiting for MAT-778899 and voss@uni.example")
    changes.resume(chair, campaign, reason=unicodedata.normalize("NFD", "Mrs Šťastná has called"))
    accept_all(campaign)
    results.close(chair, campaign)
    _add_interview(campaign, ana)
    _add_reviews(world)
    Letter.objects.create(
        campaign=campaign, signatory=chair.name, wording_en="Ask Ottoline Brandywine."
    )
    printout = campaign.run.printouts.create(kind="letters", done=1, total=1)
    printout.sheets.create(student=ana, content="%PDF Šťastná, Νίκος, Ottoline".encode())
    publish(chair, campaign, by="name", note="Appeals go to Ottoline Brandywine.")
    MailServer.objects.create(error="451 <stastna@uni.example> not now")
    Mail.objects.filter(recipient=ana.user).update(error="550 <stastna@uni.example> is unknown")
    return world
