"""The English and French words of headers and cells, in the form that `text.words` gives them."""

import re
from typing import NamedTuple

from grants.sheets.model import Role
from grants.sheets.text import words

_STUDENT = "(student|applicant|candidate|etudiante?|candidat|doctorante?)s?( e)?"
_TOPIC = "((phd|thesis|research) )?(topic|project|subject|sujet|projet|theme|these)s?( de these)?"
_SUPERVISOR = (
    "(supervisor|advis[oe]r|encadrante?|encadreur|directeur|directrice|superviseur)s?( de these)?"
)
_ID = "(id|number|no|n|code|ref|reference|numero|num|identifiant)"
_EMAIL = "((adresse )?(e ?mail|mail|courriel|mel)( address)?|adresse electronique)"
_CAP = "(cap|capacity|capacite|limit|max|quota|plafond)"


def _of(owner: str, thing: str) -> str:
    """Both "student's name" and "nom de l'étudiant"."""
    return f"{owner}( s)? ?{thing}|{thing}( (of|of the|de|du|des|de l|de la|d))? {owner}"


# For each role, its headings from the surest to the vaguest. The surest column takes the role.
HEADINGS = {
    Role.STUDENT: (f"{_of(_STUDENT, _ID)}|matricule|ine", _STUDENT, _ID),
    Role.EMAIL: (f"{_of(_STUDENT, _EMAIL)}|{_EMAIL}", f"(\\w+ )*(your|votre) (\\w+ )?{_EMAIL}"),
    Role.NAME: (
        f"{_of(_STUDENT, '(name|nom)')}|full ?name|nom complet|nom (et )?prenom|prenom (et )?nom",
        "name|nom|last ?name|surname|family name|nom de famille|(what is )?your name|votre nom",
    ),
    Role.FIRST_NAME: ("first ?name|given name|forename|prenoms?",),
    Role.TOPIC: (
        f"{_TOPIC}|{_of(_TOPIC, '(title|name|titre|intitule|nom)')}",
        "title|titre|intitule",
        _of(_TOPIC, _ID),
    ),
    Role.RANK: (
        f"rank|rang|{_of(_STUDENT, '(rank|ranking|rang)')}",
        "ranking|classement|preference|priority|priorite|(ordre|rang) d[eu] (preference|voeu)",
        "choice|choix|voeu|order|ordre",
    ),
    Role.VALUE: (
        f"values?|valeurs?|{_of('jury', '(value|valeur)')}",
        f"score|mark|grade|points|weight|poids|note finale|{_of('jury', '(score|mark|note)')}",
        "notes?|evaluation",
    ),
    Role.ACCEPTABLE: ("acceptable",),
    Role.PLACES: ("((number of|nombre de|nb|nb de) )?(places?|seats|slots)", "capacity|capacite"),
    Role.SUPERVISOR: (f"{_SUPERVISOR}|{_of(_SUPERVISOR, '(name|nom)')}",),
    Role.SUPERVISOR_EMAIL: (_of(_SUPERVISOR, _EMAIL),),
    Role.SUPERVISOR_CAP: (_of(_SUPERVISOR, _CAP), "cap|plafond|quota"),
    Role.DESCRIPTION: (f"description|{_of(_TOPIC, 'description')}", "abstract|summary|resume"),
    Role.TOPIC_GROUPS: (_of(_TOPIC, "groupe?s?"),),
    Role.STUDENT_GROUPS: (_of(_STUDENT, "groupe?s?"),),
    Role.TIMESTAMP: (
        "timestamp|horodateur|horodatage|completion time|heure de fin",
        "start time|heure de debut|submitted( at| on)?|date de soumission",
    ),
}
_PATTERNS = [
    (re.compile(pattern), role, doubt)
    for role, patterns in HEADINGS.items()
    for doubt, pattern in enumerate(patterns)
]
VAGUE = 2

# The corner of a matrix: "Student \ Topic", or the other way round.
CORNER = re.compile(f"{_STUDENT} {_TOPIC}|{_TOPIC} {_STUDENT}")
TOPICS_BY_STUDENTS = re.compile(f"{_TOPIC} {_STUDENT}")
TOTAL = re.compile("(grand |sub|sous )?totals?( general)?|totaux|sum|somme|mean|average|moyenne")
NEVER_A_TOPIC = re.compile(
    f"{TOTAL.pattern}|comments?|commentaires?|remarks?|remarques?|notes|date|year|annee|age"
    "|(tele)?phone( number)?|last modified time|unnamed [0-9]+"
)
NOTHING = re.compile("none|no choice|n ?a|aucune?|aucun choix|neant")

CHOICE_WORDS = {"choice", "choix", "voeu", "wish", "preference", "pref"}
RANK_WORDS = CHOICE_WORDS | {"rank", "rang", "no", "n"}
RANKING = re.compile(r"\b(rank\w*|rang|class(ez|er|ement)|preferences?|choices?|choix|voeux?)\b")
YES_OR_NO = {
    **dict.fromkeys(["yes", "y", "true", "1", "1 0", "oui", "o", "vrai"], True),
    **dict.fromkeys(["no", "n", "false", "0", "0 0", "non", "faux"], False),
}
_ORDINALS = {
    word: position
    for language in (
        "first second third fourth fifth sixth seventh eighth ninth tenth",
        "premier deuxieme troisieme quatrieme cinquieme sixieme septieme huitieme neuvieme dixieme",
        "premiere seconde",
    )
    for position, word in enumerate(language.split(), 1)
}
_NUMBERED = re.compile("(?:choice|choix|voeu|pref)?([0-9]{1,4})(?:st|nd|rd|th|er|ere|re|e|eme)?")
_ASIDE = re.compile(r"\([^()]*\)|(/|\bsur|\bout of) ?[0-9]+\s*$")
_BRACKETS = re.compile(r"([^\[]*)\[(.+)\]", re.DOTALL)


class Meaning(NamedTuple):
    role: Role
    doubt: int = 0


def meaning(heading: str) -> Meaning | None:
    """What a heading says that its column holds. Asides, as in "Value (0–20)", do not count."""
    question, topic = grid_heading(heading)
    if choice_number(topic if question else heading):
        return Meaning(Role.CHOICE)
    if question:
        return Meaning(Role.MATRIX)
    said = words(_ASIDE.sub(" ", heading[:300]))
    return next((Meaning(r, doubt) for form, r, doubt in _PATTERNS if form.fullmatch(said)), None)


def grid_heading(heading: str) -> tuple[str, str]:
    """The question and the topic in a form's "Rank the topics [Graph theory]"."""
    grid = _BRACKETS.fullmatch(heading) if heading.endswith("]") else None
    return (grid[1], grid[2]) if grid else ("", heading)


def ordinal(word: str) -> int | None:
    numbered = _NUMBERED.fullmatch(word)
    return int(numbered[1]) if numbered else _ORDINALS.get(word)


def choice_number(heading: str) -> int | None:
    """The 2 of "Choice 2", "choice2", "Vœu n° 2" or "Which topic is your second choice?"."""
    said = [word for word in words(heading).split() if word not in ("n", "no", "number")]
    for index, word in enumerate(said):
        if word.rstrip("0123456789") in CHOICE_WORDS:
            nearby = [word, *said[max(index - 1, 0) : index], *said[index + 1 : index + 2]]
            if position := next(filter(None, map(ordinal, nearby)), None):
                return position
    return None


def is_nothing(cell: str) -> bool:
    """Whether a cell is a way of leaving it blank: "NONE", "n/a", a dash."""
    return not cell.strip("-–— ") or bool(NOTHING.fullmatch(words(cell)))
