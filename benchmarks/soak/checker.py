"""What must hold of a campaign, with no code of the product. Each check yields what is wrong."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from benchmarks.soak import pace
from benchmarks.soak.chair import StandingAnswer
from benchmarks.soak.mailboxes import Letter
from benchmarks.soak.stored import Row, Stored

Answers = Collection[tuple[int, str]]
Mail = Mapping[str, list[Letter]]

STEPS = {"accepted": "accepted", "declined": "declined", "withdrawn": "withdrew"}
# What a subject tells its reader that they are. Any other mail tells nothing of that.
TELLS = {
    "accept or decline": "open",
    "you accepted|You have a PhD grant": "accepted",
    "you declined": "declined",
    "you withdrew": "withdrawn",
    "has expired": "expired",
    "has revoked": "revoked",
    "you are waiting|has been added|Receipt: your answer in advance": "waiting",
    "your PhD grant and its topic": "awarded",
    "is over": "unfunded",
}
LOST_SERVER = re.compile("(Operational|Interface|Connection|Scheduling|Timeout)Error|WorkerLost")


def answers(stored: Stored, sent: Answers, acknowledged: Answers) -> Iterator[str]:
    """Each acknowledged answer is once in the offers, the log and the steps; and no other is."""
    held = Counter(_answer(offer) for offer in stored.offers)
    logged = Counter(
        (entry["before"]["offer"], _reply(entry["after"]["status"], entry["after"].get("cut")))
        for entry in stored.entries
        if entry["before"].get("status") == "open" and entry["after"].get("status") in STEPS
    )
    ours = {offer["id"] for offer in stored.offers}
    for answer in (answer for answer in acknowledged if answer[0] in ours):
        if (held[answer], logged[answer]) != (1, 1):
            yield f"The acknowledged answer {answer} is logged {logged[answer]} times."
    owed: Counter[tuple[int, str]] = Counter()
    for offer in stored.offers:
        if (answer := _answer(offer)) and not offer["in_advance"] and answer not in sent:
            yield f"Nobody sent the answer {answer}."
        statuses = {offer["status"], "accepted" if offer["accepted_at"] else ""}
        owed.update((offer["student_id"], STEPS[status]) for status in statuses & STEPS.keys())
    steps = Counter((e["student"], e["kind"]) for e in stored.events if e["kind"] in STEPS.values())
    if steps != owed:
        yield f"Steps and offers differ in {(steps - owed) + (owed - steps)}."
    if [step["number"] for step in stored.steps] != list(range(1, stored.run[0]["steps"] + 1)):
        yield "The steps are not numbered in a row."


def _answer(offer: Row) -> tuple[int, str] | None:
    status = "accepted" if offer["accepted_at"] else offer["status"]
    return (offer["id"], _reply(status, offer["cut"])) if status in STEPS else None


def _reply(status: str, cut: int | None) -> str:
    return {"accepted": "accept", "withdrawn": "withdraw"}.get(status, f"decline-{cut}")


def standing_answers(stored: Stored, given: Collection[StandingAnswer]) -> Iterator[str]:
    """Each student's last one binds every later offer."""
    ranks = {(s, t): rank for s, t, rank, _value in stored.frozen[0]["competition"]["pairs"]}
    for answer in {answer.student: answer for answer in given}.values():
        for offer in stored.offers:
            if offer["student_id"] == answer.student and offer["made_at"].timestamp() > answer.at:
                worst = max(ranks.get((answer.student, topic), 1) for topic in offer["topics"])
                if worst > answer.cut or (answer.accept and not offer["accepted_at"]):
                    yield f"Offer {offer['id']} ignores {answer}."


def expiries(stored: Stored, mail: Mail, outages: Collection[tuple[float, float]]) -> Iterator[str]:
    """Whoever expired had their whole time, with the mail in hand and the site up."""
    for offer in (offer for offer in stored.offers if offer["status"] == "expired"):
        letters = mail[stored.addresses[offer["student_id"]]]
        end = offer["moved_at"].timestamp()
        start = next((letter.at for letter in letters if letter.offer == offer["id"]), end)
        down = sum(max(0, min(end, until) - max(start, since)) for since, until in outages)
        if (served := end - start - down) < pace.TO_ANSWER - pace.USUAL_DELIVERY:
            yield f"Offer {offer['id']} expired after {served:.1f} s with mail and service."


def last_mails(stored: Stored, mail: Mail) -> Iterator[str]:
    last_offers = {offer["student_id"]: offer for offer in stored.offers}
    titles = {topic["id"]: topic["title"] for topic in stored.topics}
    is_closed = stored.run[0]["status"] == "closed"
    for student, address in stored.addresses.items():
        offer = last_offers.get(student)
        telling = [(letter, told) for letter in mail[address] if (told := _told_by(letter))]
        letter, told = telling[-1] if telling else (None, "nothing")
        if told not in _true_of(offer, is_closed):
            state = offer["status"] if offer else "without an offer"
            yield f"{address} is {state}, and their last mail tells {told}."
        elif told == "awarded" and titles[offer["awarded_id"]] not in _words(letter):
            yield f"The last mail to {address} does not name their topic."


def _words(letter: Letter) -> list[str]:
    return re.findall(r"\w+", letter.body)


def _told_by(letter: Letter) -> str:
    return next((told for words, told in TELLS.items() if re.search(words, letter.subject)), "")


def _true_of(offer: Row | None, is_closed: bool) -> set[str]:
    status = offer["status"] if offer else "waiting"
    if status == "accepted":
        return {"awarded" if is_closed else "accepted"}
    if status in ("waiting", "declined") and not (offer and offer["cut"] == 0):
        return {"unfunded"} if is_closed else {status, "waiting"}
    return {status, "unfunded"} if is_closed else {status}


def errors(output: str) -> Iterator[str]:
    """People try again and constraints hold, so a race may show nowhere but in the logs."""
    entries = re.split(r"^\[?\d{4}-\d\d-\d\d ", output, flags=re.MULTILINE)
    chains = (re.findall(r"^Traceback.*\n(?: .*\n)+(.+)", e, re.MULTILINE) for e in entries)
    for error, count in Counter(chain[-1][:200] for chain in chains if chain).items():
        if not LOST_SERVER.search(error.partition(":")[0]):
            yield f"Raised {count} times: {error}"
