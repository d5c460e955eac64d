"""Who may open each route. A route that is missing here fails the walk."""

from dataclasses import dataclass, field

from django.urls import get_resolver, reverse

CHAIR = {"chair", "admin"}
JURY = CHAIR | {"juror"}
STUDENTS = {"student", "rival"}
SUPERVISORS = {"supervisor", "other supervisor"}
INSIDERS = JURY | STUDENTS | SUPERVISORS
STAFF = JURY | SUPERVISORS | {"outsider"}
SIGNED_IN = STAFF | STUDENTS
ANYONE = SIGNED_IN | {"stranger"}
NOBODY = set()


@dataclass
class Route:
    allowed: set
    arguments: list = field(default_factory=lambda: [{}])
    """Values for the arguments that the world does not give; a string in braces names its own."""
    suffix: str = ""


def each(allowed, prefix, names):
    return {f"{prefix}{name}": Route(allowed) for name in names.split()}


PROPOSAL = [{"topic_id": "{proposal_id}"}]
OF_THE_RUN = "pause grants late-applicant withdraw-topic move-end protocol close-early reopen"
OF_THE_RUN += " add-fund resize-fund resize-limit move-grants topic-groups"
OF_A_STUDENT = "answer extend withdrawal value address revoke student-groups"

ROUTES = {
    "healthz": Route(ANYONE),
    "home": Route(SIGNED_IN),
    "campaign-new": Route({"outsider", "admin"}),
    "copying:copy": Route({"admin"}),  # this chair may not create campaigns
    "campaign-members": Route(JURY),
    **each(CHAIR, "campaign-", "settings remove-member"),
    **each(ANYONE, "accounts:", "sign-in link-sent password link language"),
    **each(SIGNED_IN, "accounts:", "account sign-out discard-unsent"),
    "accounts:set-password": Route(STAFF),
    "accounts:first-admin": Route(NOBODY),
    **each({"admin"}, "accounts:", "organisers dismiss"),
    **each(NOBODY, "sso:", "start callback cas cas-callback"),  # not set up here
    **each(NOBODY, "sso:", "saml saml-consumer saml-callback saml-metadata"),
    **each({"admin"}, "sso:", "joined undo"),
    **each(NOBODY, "demo:", "become referee students mailbox"),
    **each({"admin"}, "operations:", "status outbox retry mail test-mail"),
    **each(ANYONE, "applications:", "call link-sent"),
    "applications:start": Route(SIGNED_IN),
    **each(STUDENTS, "applications:", "application name choose rank withdraw"),
    **each(STUDENTS, "applications:", "answers attach name-referee"),
    **each({"student"}, "applications:", "replace-referee remind-referee"),
    # A referee's link opens for whoever holds it. This one is about a student who is no secret.
    "applications:reference": Route(ANYONE, [{"token": "{referee_token}"}]),
    "applications:decline-reference": Route(ANYONE, [{"token": "{referee_token}"}]),
    **each(CHAIR, "dossiers:", "call references new-requirement requirement remove-requirement"),
    **each(CHAIR, "dossiers:", "new-question question placements remove-question"),
    **each(CHAIR, "dossiers:", "recall cancel-recall more-time"),
    "dossiers:correct-group": Route(CHAIR, [{"group_id": "{answer_group_id}"}]),
    "dossiers:letter": Route(CHAIR),  # the juror is recused from Zora
    "applications:remove-document": Route({"student"}),
    "applications:document": Route(JURY | {"student", "supervisor"}),
    **each(STUDENTS, "answers:", "status withdraw"),
    **each({"student"}, "answers:", "offer receipt"),
    "answers:confirm": Route({"student"}, suffix="?answer=decline-1"),
    **each(STUDENTS, "answers:in-advance-", "question take-back"),
    "answers:in-advance": Route(STUDENTS),
    "answers:in-advance-confirm": Route(STUDENTS, suffix="?cut=1&accept=on"),
    "in-advance:answers": Route(JURY),
    **each(CHAIR, "in-advance:", "invite record take-back"),
    "api:standing-answer": Route(JURY | {"student"}),
    "api:standing-answers": Route(JURY),
    "api:standing-invitation": Route(CHAIR),
    **each(JURY, "preparation:", "topics new-topic edit-topic remove-topic"),
    **each(JURY, "preparation:", "supervisors new-supervisor edit-supervisor remove-supervisor"),
    **each(JURY, "preparation:", "students new-student student edit-student remove-student"),
    **each(JURY, "preparation:", "choose rank"),
    "preparation:approve-topic": Route(CHAIR, PROPOSAL),
    "preparation:reject-topic": Route(CHAIR, PROPOSAL),
    "preparation:invite-supervisor": Route(CHAIR),
    "funding:rules": Route(JURY),
    **each(CHAIR, "funding:", "effects new-fund edit-fund remove-fund new-limit edit-limit"),
    **each(CHAIR, "funding:", "remove-limit new-group members edit-group remove-group"),
    **each(CHAIR, "doubles:", "list merge"),
    "api:doubles": Route(CHAIR),
    **each(SUPERVISORS, "supervision:", "home propose"),
    **each({"supervisor"}, "supervision:", "applicants applicant"),
    "supervision:edit": Route({"supervisor"}, PROPOSAL),
    "supervision:remove": Route({"supervisor"}, PROPOSAL),
    **each(JURY, "scoring:", "home save student queue score-topic export-csv export-xlsx method"),
    **each(JURY, "scoring:", "conflicts conflict-student conflict-topic order"),
    **each(CHAIR, "scoring:", "pair score-student"),  # the juror is recused from Zora
    **each(CHAIR, "scoring:", "student-eligibility pair-eligibility override clear-overrides"),
    **each(CHAIR, "scoring:", "progress disagreements conflict-lift order-move"),
    **each(CHAIR, "scoring:", "criterion criterion-new criterion-remove"),
    **each({"student"}, "interviews:", "own calendar"),
    **each(JURY, "timetable:", "own calendar"),
    **each(CHAIR, "timetable:", "slots unbooked offer invite remind book unbook"),
    "timetable:cancel": Route(CHAIR, suffix="?slot={slot_id}"),
    "timetable:relocate": Route(CHAIR, suffix="?slot={slot_id}"),
    **each(CHAIR, "assignments:", "home student share share-panels clear remind"),
    **each(CHAIR, "assignments:", "panel panel-new panel-remove"),
    **each(CHAIR, "stages:", "home new stage edit remove close"),
    "stages:decide": Route(CHAIR, [{"decision": "add"}, {"decision": "remove"}]),
    "meeting:home": Route(JURY),
    **each(CHAIR, "notices:", "home reword"),
    "imports:upload": Route(JURY),
    **each({"chair"}, "imports:", "preview discard"),
    "imports:template": Route(JURY, [{"kind": "pairs", "extension": "csv"}]),
    "imports:export": Route(JURY, [{"extension": "csv"}, {"extension": "xlsx"}]),
    "imports:rules": Route(CHAIR, [{"extension": "csv"}]),
    **each(JURY, "dashboard:", "home live offers offer launch forecast"),
    **each(CHAIR, "dashboard:", "approve bounced retry-mail what-if"),
    **each(CHAIR, "changes:", "menu student"),
    "changes:change": Route(CHAIR, [{"kind": kind} for kind in OF_THE_RUN.split()]),
    "changes:student-change": Route(CHAIR, [{"kind": kind} for kind in OF_A_STUDENT.split()]),
    "circulars:write": Route(CHAIR),
    **each(CHAIR, "publications:", "publish read take-down"),
    **each(ANYONE, "publications:", "latest page pdf"),
    "log:entries": Route(JURY),
    "log:export": Route(JURY, [{"extension": "csv"}, {"extension": "xlsx"}]),
    **each(JURY, "results:", "home lists why minutes minutes-progress"),
    "results:reserve-file": Route(CHAIR, [{"extension": e} for e in ("csv", "xlsx", "json")]),
    "results:export": Route(CHAIR, [{"extension": kind} for kind in ("csv", "xlsx", "json")]),
    **each(CHAIR, "results:", "record student-letter letters letters-progress"),
    **each(CHAIR, "letters:", "edit release name"),
    "results:letter": Route(STUDENTS),
    **each({"admin"}, "privacy:", "home anonymise"),
    "privacy:erase": Route({"admin"}, [{"kind": "account", "person_id": "{account_id}"}]),
    "privacy:download": Route(SIGNED_IN),
    "tokens:list": Route(SIGNED_IN),
    "tokens:revoke": Route({"student"}),
    **each(ANYONE, "api:", "reference schema"),
    "api:no-route": Route(NOBODY, suffix="v1/nothing/"),
    "api:campaigns": Route(SIGNED_IN),
    **each(INSIDERS, "api:", "campaign topics topic"),
    **each(JURY, "api:", "settings members member supervisors supervisor students student ranking"),
    **each(JURY, "api:", "candidacies value imports run results matching unfunded"),
    **each(CHAIR, "api:", "decision approve close record why reserve"),
    **each({"chair"}, "api:", "import import-options import-save"),
    **each(JURY, "api:", "groups group group-members funds fund limits limit"),
    **each(JURY, "api:", "stages stage criteria criterion scores"),
    **each(CHAIR, "api:", "stage-list stage-student stage-close release-notices"),
    **each(JURY, "api:printout-", "minutes minutes-file"),
    **each(CHAIR, "api:printout-", "letters letters-file"),
    **each(JURY, "api:", "method tie-break comments conflicts queue progress all-scores"),
    **each(JURY, "api:", "candidates leanings timetable timetable-calendar"),
    **each(CHAIR, "api:", "differ merge clear-overrides place conflict"),
    **each(CHAIR, "api:", "student-eligibility pair-eligibility explanation disagreements"),
    **each(CHAIR, "api:", "panels panel assignments share clear-assignments uncovered"),
    **each(CHAIR, "api:", "remind-jurors stage-summary draft-notices draft-notice unbook"),
    **each(CHAIR, "api:", "slots relocate-slots cancel-slots interviewees"),
    **each(CHAIR, "api:", "invite-to-book remind-to-book"),
    **each(CHAIR | {"student"}, "api:", "interview open-slots interview-calendar"),
    "api:notices": Route(CHAIR | STUDENTS),
    "api:own-interviews": Route(STUDENTS),
    "api:opinions": Route(JURY | SUPERVISORS),
    "api:applicants": Route(JURY | {"supervisor"}),
    "api:application": Route(STUDENTS),
    "api:enrol": Route(SIGNED_IN, [{"call_id": "{campaign_id}"}]),
    **each(STUDENTS, "api:own-", "dossier name answers documents referees positions"),
    **each({"student"}, "api:", "own-document replace-referee remind-referee"),
    **each(CHAIR, "api:", "requirements requirement questions question placements"),
    **each(CHAIR, "api:", "reference-terms recall more-time invite-supervisor copy effects"),
    **each(JURY, "api:", "dossier spending unused log alerts"),
    **each({"supervisor"}, "api:", "applicant-dossier topic-outcome"),
    "api:document": Route(JURY | {"student", "supervisor"}),
    **each(CHAIR, "api:", "reference-letter forecast what-if main-list"),  # the juror is recused
    **each(CHAIR, "api:", "circulars circular-preview bounce retry-mail letter name"),
    **each(CHAIR, "api:", "publications publication"),
    **each(CHAIR, "api:publication-", "preview preview-pdf pdf"),
    **each(CHAIR, "api:letter-", "logo fund specimen held release"),
    "api:award-letter": Route(CHAIR | {"student"}),
    "api:offers": Route(JURY | STUDENTS),
    **each(JURY | {"student"}, "api:", "offer outcome"),
    **each(CHAIR | {"student"}, "api:", "answer withdraw"),
    **each(CHAIR, "api:change-", f"{OF_THE_RUN} resume"),
    **each(CHAIR, "api:change-", "extend silence readmit value address revoke student-groups"),
}


def site_routes(patterns=None, prefix="", needs=()):
    """Each route of the site by name, with the names of its arguments."""
    found = {}
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        arguments = (*needs, *entry.pattern.regex.groupindex)
        if hasattr(entry, "url_patterns"):
            namespace = f"{prefix}{entry.namespace}:" if entry.namespace else prefix
            found |= site_routes(entry.url_patterns, namespace, arguments)
        else:
            found[f"{prefix}{entry.name}"] = arguments
    return found


def addresses(stage):
    """(route name, URL) for everything that can be asked of this stage's campaign."""
    for name, needs in site_routes().items():
        route = ROUTES[name]
        for own in route.arguments:
            known = stage.arguments | {k: v.format(**stage.arguments) for k, v in own.items()}
            url = reverse(name, kwargs={argument: known[argument] for argument in needs})
            yield name, url + route.suffix.format(**stage.arguments)
