from collections import Counter
from itertools import combinations, product
from random import Random

import pytest

from jury.assignments.sharing import Need, share


@pytest.mark.parametrize("seed", range(60))
def test_no_way_of_sharing_is_fuller_or_more_even(seed):
    random = Random(seed)
    loads = {reader: random.randrange(3) for reader in "abcd"}
    needs = {
        n: Need(random.randrange(3), frozenset(random.sample("abcd", random.randrange(5))))
        for n in range(5)
    }

    def unevenness(choices):
        total = Counter(loads) + Counter(reader for some in choices for reader in some)
        return sum(load**2 for load in total.values())

    shared = share(needs, loads, seed)
    sizes = {n: min(need.readers, len(need.free)) for n, need in needs.items()}
    for n, need in needs.items():
        assert len(need.free.intersection(shared.get(n, []))) == len(shared.get(n, [])) == sizes[n]
    every_way = product(*(combinations(need.free, sizes[n]) for n, need in needs.items()))
    assert unevenness(shared.values()) == min(map(unevenness, every_way))


def test_jurors_do_not_always_read_with_the_same_colleague():
    shared = share(
        dict.fromkeys(range(60), Need(2, frozenset("abcd"))), dict.fromkeys("abcd", 0), 1
    )
    assert len({frozenset(readers) for readers in shared.values()}) == 6
    assert set(Counter(reader for readers in shared.values() for reader in readers).values()) == {
        30
    }


def test_a_last_resort_is_not_taken_for_the_sake_of_evenness():
    needs = dict.fromkeys(range(4), Need(1, frozenset("a"), frozenset("b")))
    needs[4] = Need(1, frozenset(), frozenset("b"))
    assert list(share(needs, {"a": 0, "b": 0}, 1).values()) == [["a"]] * 4 + [["b"]]
