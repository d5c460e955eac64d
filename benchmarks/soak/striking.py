"""One fault after another, each drawn by lot."""

import random
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

from benchmarks.soak import pace
from tests.drill import faults
from tests.drill.production import Production
from tests.servers import Server

Fault = Callable[[Server], AbstractContextManager[None]]
LONG = 0.5 * pace.TO_ANSWER


@contextmanager
def restarted(server: Server) -> Iterator[None]:
    """As an operator would, but without waiting for the work in hand to end."""
    server.process.send_signal(server.stop_signal)
    yield
    server.kill()
    server.start(wait=False)


class Striker:
    def __init__(self, site: Production, seed: int, just_before: Callable[[], None]) -> None:
        self.site, self.luck, self.just_before = site, random.Random(seed), just_before
        self.struck: Counter[str] = Counter()
        self.outages: list[tuple[float, float]] = []
        """When, for certain, no student could use the site."""

    def strike(self) -> None:
        servers, fault = self._draw()
        while not all(server.is_ready() for server in servers):  # still starting after the last
            assert all(server.running for server in servers), servers[0].output()[-2000:]
            time.sleep(0.3)
            servers, fault = self._draw()
        is_long = servers == self.site.webs or self.luck.random() < 0.1
        self.just_before()
        time.sleep(self.luck.uniform(0, 0.15))
        with ExitStack() as stack:
            for server in servers:
                stack.enter_context(fault(server))
            start = time.time() + (1 if fault is restarted else 0)  # it finishes its requests
            time.sleep(LONG if is_long else self.luck.uniform(0.2, 1))
            if is_long and servers in (self.site.webs, [self.site.postgres]):
                self.outages.append((start, time.time()))
        self.struck[f"{type(servers[0]).__name__} {fault.__name__}"] += 1
        time.sleep(self.luck.uniform(0.3, 0.9))

    def _draw(self) -> tuple[list[Server], Fault]:
        site, one_of = self.site, self.luck.choice
        process = one_of([faults.killed, faults.frozen, restarted])
        kinds: list[tuple[int, list[Server], Fault]] = [
            (4, [one_of(site.webs)], process),
            (4, [one_of(site.workers)], process),
            (2, [site.beat], process),
            (3, [site.redis], one_of([process, faults.emptied])),
            (2, [site.postgres], one_of([faults.killed, faults.frozen, faults.stopped])),
            (3, [site.smtp], one_of([faults.slow, faults.busy, faults.refusing, process])),
            (1, site.webs, process),
        ]
        ((_weight, servers, fault),) = self.luck.choices(kinds, [weight for weight, *_ in kinds])
        return servers, fault
