"""The English and French words of headers and cells, in the form that `text.words` gives them."""

import re
from enum import Enum, auto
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
_MOST = "(max|maxi|maximum|maximale?|limit|limite|allowed|available|offered|disponibles?|offerte?s)"
_COUNT = "(number|num|no|nombre|nbre|nbr|nb)( (of|de|d))?"
_SEATS = "(places|seats|slots|spots|spaces|positions|vacancies|openings|postes)"
_TAKERS = "((phd )?students|etudiante?s|doctorante?s|eleves)"
_HOW_MANY = (
    f"({_MOST} ?)?(({_COUNT} )?({_MOST} (of |de |d )?)?{_SEATS}"
    f"|{_COUNT} ({_MOST} (of |de |d )?)?{_TAKERS}"
    f"|(student )?capacity|capacite( d accueil)?|effectifs?|(group|team) size)( {_MOST})?"
    f"|{_MOST} ?(of |de |d )?({_TAKERS}|student|etudiant)|({_TAKERS}|student) {_MOST}"
)


def _of(owner: str, thing: str) -> str:
    """Both "student's name" and "nom de l'étudiant"."""
    return f"{owner}( s)? ?{thing}|{thing}( (of|of the|de|du|des|de l|de la|d))? {owner}"


# For each role, its headings from the surest to the vaguest. The surest column takes the role.
HEADINGS = {
    Role.PLACES: (
        "((number of|nombre de|nb|nb de) )?(places?|seats|slots)",
        "capacity|capacite",
        f"({_HOW_MANY})( (per|par) {_TOPIC})?|{_of(_TOPIC, '(capacity|capacite|places)')}",
    ),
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
    Role.SUPERVISOR: (f"{_SUPERVISOR}|{_of(_SUPERVISOR, '(name|nom)')}",),
    Role.SUPERVISOR_EMAIL: (_of(_SUPERVISOR, _EMAIL),),
    Role.SUPERVISOR_CAP: (
        f"{_of(_SUPERVISOR, _CAP)}|({_HOW_MANY}) (per|par) {_SUPERVISOR}",
        "cap|plafond|quota",
    ),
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

# Words that give a hint wherever they stand in a heading.
OF_STUDENTS = re.compile(rf"\b{_STUDENT}\b|\b(matricule|ine|full name|surname)\b")
OF_STAFF = re.compile(rf"\b({_SUPERVISOR}|staff|jury|jurors?|jures?|teachers?|enseignants?)\b")
OF_TOPICS = re.compile(rf"\b{_TOPIC}\b")
OF_PLACES = re.compile(rf"\b({_MOST}|{_SEATS}|{_TAKERS}|capacit\w+|size|accueil\w*|how many)\b")
ORDERING = re.compile(
    r"\b(rank\w*|rangs?|class(ez|er|ement)|order\w*|ordre|ordonne\w*|priorit\w+|preferences?"
    r"|choices|choix|voeux|wishes)\b"
)
CHOOSING = re.compile(
    r"\b(rank(ings?|ed)|classez|prefer\w*|choices?|chosen|choose|choi[xs]\w*|voeux?|wish\w*"
    r"|souhait\w*|favou?rit\w*|favoris?|picks?|back ?up|fallback)\b"
)
WISHING = re.compile(r"\b(like|want|interest\w*|interess\w*|voulez|aimeriez|apply\w*|postul\w+)\b")
_ABOUT_A_CHOICE = re.compile(
    rf"\b({_SUPERVISOR}|why|reasons?|motiv\w+|justif\w+|expl[ai]\w+|comment\w*|statement"
    r"|pourquoi|raisons?|motifs?|remar\w+|lab|labo\w*|department|equipe|tuteur|tutor|contact\w*"
    rf"|{_EMAIL}|score|marks?|grade|notes?|value|valeur|avis|description|details?)\b"
)
_PERSONAL = re.compile(
    rf"\b({_SUPERVISOR}|{_EMAIL}|referees?|references?|referents?|lang\w+|lv|addres\w*|adresse"
    r"|(tele)?phone|tel|nationalit\w+|citizenship|countr\w+|pays|city|ville|birth\w*|naissance"
    r"|names?|noms?|prenoms?|pronouns?|degrees?|diplom\w+|universit\w+|school|etablissement"
    r"|contact|skills?|competences?|comment\w*|remar\w+|motivations?|documents?|keywords?)\b"
)
_MEASURE = re.compile(
    "gpa|cgpa|wam|average|avg|mean|moyenne|moy|marks?|grades?|score|notes?|age|year|annee|promo"
    "|promotion|semester|semestre|level|niveau|ects|credits?|gre|toefl|toeic|ielts|percentile"
    "|rank|rang|classement|duration|duree|room|salle|groupe?|cohort|phone|tel|postcode|zip"
    "|difficulty|difficulte|total|id"
)
_QUALIFIER = re.compile(
    "of|de|d|du|des|la|en|in|the|points?|overall|generale?|cumulative|finale?|masters?|bachelor"
    "|licence|m|l|s|bsc|msc|undergraduate|study|studies|etudes?|birth|naissance|class|academic"
    "|weighted|exam|interview|oral|dossier|entry|graduation|student|etudiant|months|mois|years"
    "|current|[0-9]+"
)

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
_QUESTION_NUMBER = re.compile(r"^\W*(?:Q|Question )?[0-9]{1,2}\s*[.):-]\s+")
_GLUED = re.compile(r"(?<=[^\W\d])(?=[0-9])")
_RANK_STEM = re.compile(
    "choices?|choix|voeux?|wish|pref(erence)?s?|rank(ed|ing)?|rang|classement|priority|priorite"
    "|prio|preferred|prefere|pick|souhaite?|favou?rite|chosen|choisi"
)
_TOPIC_STEM = re.compile(
    "topic|project|proj|subject|sujet|projet|theme|these|thesis|title|titre|option|selection"
    "|[ptcvrsow]"
)
_FILLER = re.compile(
    "your|my|the|of|is|what|which|please|select|enter|for|as|n|no|number|num|id|code|name|most|phd"
    "|research|votre|mon|le|de|du|d|quel|est|numero|nom|intitule|optional|facultatif|ordre|order"
)
_ASIDE = re.compile(r"\([^()]*\)|(/|\bsur|\bout of) ?[0-9]+\s*$")
_BRACKETS = re.compile(r"([^\[]*)\[(.+)\]", re.DOTALL)


class Series(Enum):
    """What a numbered heading counts."""

    RANKS = auto()  # "Rank 2", "Your 2nd preferred topic"
    TOPICS = auto()  # "Project 2" or "P2": a second choice, or the title of a topic
    OTHER = auto()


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
    said = [word for word in _counted(heading) if word not in ("n", "no", "number")]
    for index, word in enumerate(said):
        if word in CHOICE_WORDS:
            nearby = [*said[index + 1 : index + 2], *said[max(index - 1, 0) : index]]
            if index and not said[index - 1].isdigit():  # in "1st choice 2027"
                nearby.reverse()
            if position := next(filter(None, map(ordinal, nearby)), None):
                return position
    return None


def _apart(heading: str) -> list[str]:
    return _GLUED.sub(" ", words(heading)).split()


def _counted(heading: str) -> list[str]:
    """The words of a heading, without the number that a form gave its question."""
    rest = _apart(_QUESTION_NUMBER.sub("", heading[:300]))
    return rest if any(map(ordinal, rest)) else _apart(heading)


def _stem(heading: str) -> tuple[int, list[str]] | None:
    """The one number in a heading, and the words that tell what it counts."""
    said = _counted(_ASIDE.sub(" ", grid_heading(heading)[1][:300]))
    numbers = [number for word in said if (number := ordinal(word))]
    if len(numbers) != 1 or numbers[0] > 999:
        return None
    return numbers[0], [word for word in said if not ordinal(word) and not _FILLER.fullmatch(word)]


def position(heading: str) -> int | None:
    """Which choice a column holds, once it is known to hold one."""
    stem = _stem(heading)
    return choice_number(grid_heading(heading)[1]) or (stem[0] if stem else None)


def series(heading: str) -> Series | None:
    stem = _stem(heading)
    if stem is None:
        return None
    of_topics = [bool(_TOPIC_STEM.fullmatch(word)) for word in stem[1]]
    of_ranks = [bool(_RANK_STEM.fullmatch(word)) for word in stem[1]]
    if not all(map(max, of_topics, of_ranks)):
        return Series.OTHER
    if not stem[1] and words(heading).endswith(("st", "nd", "rd", "th", "er", "e")):
        return Series.RANKS  # a bare "2nd"
    # In "Rank of project 2", it is the project that is numbered.
    if not any(of_ranks) or (of_topics[-1] and words(heading)[-1].isdigit()):
        return Series.TOPICS
    return Series.RANKS


def is_about_a_choice(heading: str) -> bool:
    """As "Why is this your first choice?" is."""
    return bool(_ABOUT_A_CHOICE.search(words(heading)))


def is_personal(heading: str) -> bool:
    """Whether a heading asks about the student: "Referee 1", "Preferred language"."""
    said = " ".join(_apart(heading))
    return bool(_PERSONAL.search(said)) and not OF_TOPICS.search(said)


def is_measure(heading: str) -> bool:
    """As "GPA" and "Year of study" are, and "Age of the oceans" is not."""
    said = [w for w in _apart(_ASIDE.sub(" ", heading[:300])) if not _QUALIFIER.fullmatch(w)]
    return bool(said) and all(map(_MEASURE.fullmatch, said))


def is_nothing(cell: str) -> bool:
    """Whether a cell is a way of leaving it blank: "NONE", "n/a", a dash."""
    return not cell.strip("-–— ") or bool(NOTHING.fullmatch(words(cell)))
