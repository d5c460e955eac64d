"""Small campaigns to try the engine on."""

import os
from random import Random

from protocols.engine import SCALE, Competition, Pair, Topic


def competition(grants, *pairs, topics=(), **more):
    """From (student, topic, rank, value) rows; a topic not in `topics` has one place."""
    implied = {topic: Topic(topic) for _, topic, _, _ in pairs}
    return Competition(
        grants,
        students=tuple(dict.fromkeys(pair[0] for pair in pairs)),
        topics=tuple((implied | {topic.id: topic for topic in topics}).values()),
        pairs=tuple(Pair(s, topic, rank, value * SCALE) for s, topic, rank, value in pairs),
        **more,
    )


# Examples 1 and 2 of Cechlárová, Gourvès and Lesca.
PAPER = competition(
    2, (1, 1, 1, 3), (1, 2, 1, 5), (2, 2, 1, 4), (2, 1, 2, 4), (3, 1, 1, 1), (3, 2, 2, 2)
)
PAPER_CUTS = {2: 1, 3: 0}

# Student 2 is in the best matching until student 1 gives up topic 2 and takes topic 1.
PUSHY = competition(2, (1, 1, 1, 9), (1, 2, 2, 10), (2, 1, 1, 5), (3, 2, 1, 3))

# Few distinct values make ties; the last two sit at the limits of the range.
PALETTES = [range(2), range(4), range(12), range(1000), (0, 1, 2, 5, 100), range(10**8 - 2, 10**8)]


def seeded(count):
    """Generators that say their seed, for pytest to show. ENGINE_SOAK=50 makes 50 times more."""
    for seed in range(count * int(os.environ.get("ENGINE_SOAK", "1"))):
        print("seed", seed)
        yield Random(seed)


def random_pairs(random, student, topics, values, at_least=0):
    """Short lists, and often one value throughout: both make newcomers push others along."""
    count = min(len(topics), max(at_least, random.choice((0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4))))
    usual = random.choice(values)
    return [
        Pair(student, topic.id, random.randint(1, 4), random.choice((usual, random.choice(values))))
        for topic in random.sample(topics, count)
    ]


def random_competition(random, *, plain=False):
    """With `plain`, the paper's model with as many topics a student as there are grants."""
    values = random.choice(PALETTES)
    students = random.sample(range(100), random.choice((1, 3, 4, 5, 6, 6, 7, 7, 8)))
    ids = random.sample(range(100), random.choice((1, 2, 3, 3, 4, 4, 4, 5, 5)))
    if plain:
        topics, caps, least = [Topic(topic) for topic in ids[:3]], {}, 0
        grants = random.randint(min(2, len(topics)), len(topics))
    else:
        places, supervisors = (0, *[1] * 10, 2, 2, 3), (None, 0, 0, 1, 2)
        topics = [Topic(t, random.choice(places), random.choice(supervisors)) for t in ids]
        caps = {who: random.choice((0, 1, 1, 1, 2, 2, 2)) for who in range(random.randint(0, 2))}
        grants = random.choice((0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 6))
        least = random.choice(values) if random.random() < 0.15 else 0
    at_least = grants if plain else 0
    pairs = [p for s in students for p in random_pairs(random, s, topics, values, at_least)]
    random.shuffle(pairs)
    return Competition(grants, tuple(students), tuple(topics), caps, tuple(pairs), least)


def random_cuts(random, competition):
    return {student: random.choice((0, 1, 2, 3, 4, 4, 4)) for student in competition.students}
