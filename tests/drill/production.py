"""The production stack on loopback, as real processes."""

from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from tests import servers


@dataclass
class Production:
    env: dict
    postgres: servers.Postgres
    redis: servers.Redis
    smtp: servers.Smtp
    webs: list
    workers: list
    beat: servers.Beat

    @property
    def urls(self):
        return [web.url for web in self.webs]

    @property
    def ours(self):
        """The processes that run the product's code."""
        return [*self.webs, *self.workers, self.beat]


@contextmanager
def production(data, *, webs=((),), workers=((),), **variables):
    """Migrated and ready. Mails link to the first web server.

    `webs` and `workers` hold the arguments of each one to start.
    """
    with ExitStack() as stack:
        kinds = (servers.Postgres, servers.Redis, servers.Smtp)
        others = [stack.enter_context(kind()) for kind in kinds]
        ports = [servers.free_port() for _ in webs]
        url = f"http://{servers.HOST}:{ports[0]}"
        env = servers.site_environment(data, *others, PHDGRANTS_URL=url, **variables)
        site = Production(
            env,
            *others,
            webs=[
                servers.Gunicorn(env, *web, port=port)
                for web, port in zip(webs, ports, strict=True)
            ],
            workers=[servers.Worker(env, *worker) for worker in workers],
            beat=servers.Beat(env),
        )
        for server in site.ours:
            stack.callback(server.close)
        for server in [*site.webs, *site.workers]:
            server.start(wait=False)
        servers.manage(env, "migrate")
        site.beat.start(wait=False)  # a sweep needs the tables
        for server in site.ours:
            server.wait_until_ready()
        yield site
