"""The engine's speed beside OR-Tools: `python -m benchmarks.engine` prints Markdown tables.

Times are processor time, which other work on the machine disturbs less than the clock's.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median

from benchmarks import campaigns
from benchmarks.campaigns import SIZES
from grants.sheets import Options
from grants.sheets.cli import read_path
from protocols import engine
from protocols.cli.rehearsal import Rehearsal, prepare
from protocols.engine import Event, Protocol, State
from protocols.engine.solvers.flows import min_cost_network

REPEATS = 5
SOLVE = "OR-Tools' min-cost flow, from nothing"
SEQUENTIAL = "One `sequential` decision, mid-run"
SAFE = "One `safe` decision, the slowest of a run"
MERIT = "One `merit` decision, the slowest of a run"
LATE = "The same, once a late applicant outranks a promise"
CYCLE = "All the engine's work on one answer in a live `safe` run, the slowest"
SIMULATE = "A whole `simulate` with `safe`"
MEMORY = "Its peak memory"
COMMAND = "import sys; from protocols.cli.simulate import main; sys.exit(main(sys.argv[1:]))"


def seconds(work: Callable[..., object], *arguments: object, repeats: int = REPEATS) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work(*arguments)
        times.append(time.process_time() - start)
    return median(times)


def solve_time(rehearsal: Rehearsal) -> float:
    """The solver alone: building its network is not counted."""
    competition = rehearsal.competition
    networks = (min_cost_network(competition, competition.pairs) for _ in range(REPEATS))
    return median(seconds(network.solve, repeats=1) for network in networks)


def sequential_mid_run(rehearsal: Rehearsal) -> State:
    """Half of the grants accepted, by those whom Algorithm 1 would have brought in first."""
    competition = rehearsal.competition
    half = State.start(competition, Protocol.SAFE).after(engine.GrantsSet(competition.grants // 2))
    return engine.simulate(half, rehearsal.true_cuts).state.after(
        engine.GrantsSet(competition.grants), engine.Switched(Protocol.SEQUENTIAL)
    )


def safe_moments(rehearsal: Rehearsal) -> list[list[Event]]:
    return moments_of(rehearsal, Protocol.SAFE)


def moments_of(rehearsal: Rehearsal, protocol: Protocol) -> list[list[Event]]:
    """The history of a run before each wave, and half-way through its answers."""
    start = State.start(rehearsal.competition, protocol)
    events = engine.simulate(start, rehearsal.true_cuts).events
    waves = [(i, e.offers) for i, e in enumerate(events) if isinstance(e, engine.Offered)]
    return [events[:end] for i, offers in waves for end in (i, i + 1 + len(offers) // 2)]


def merit_states(rehearsal: Rehearsal) -> list[State]:
    start = State.start(rehearsal.competition, Protocol.MERIT)
    return [start.after(*history) for history in moments_of(rehearsal, Protocol.MERIT)]


def with_late_applicant(state: State) -> State:
    """The strongest of all, who wants a topic that is the whole of somebody's promise."""
    student = max(state.competition.students) + 1
    topic = next((topics[0] for topics in state.promises.values() if len(topics) == 1), None)
    if topic is None:
        return state
    pair = engine.Pair(student, topic, 1, 10_000 * engine.SCALE)
    return state.after(engine.StudentAdded(student, (pair,)))


def live_cycle(rehearsal: Rehearsal, history: Sequence[Event]) -> None:
    state = State.start(rehearsal.competition, Protocol.SAFE).after(*history)
    engine.explain(state, engine.decide(state))
    engine.best_matching(state)
    engine.best_matching(state, with_open=True)
    engine.guarantee(state)


def live_record(rehearsal: Rehearsal) -> object:
    """A closed `safe` run with a decision after each answer, the oldest offer answered first."""
    state = State.start(rehearsal.competition, Protocol.SAFE)
    events: list[Event] = []
    while (offers := engine.decide(state)) or state.open:
        if offers:
            events.append(engine.Offered(state.steps, offers))
            state = state.after(events[-1])
        student = next(iter(state.open))
        worst = state.worst_rank(student)
        cut = rehearsal.true_cuts.get(student, worst)
        events.append(engine.Accepted(student) if cut >= worst else engine.Declined(student, cut))
        state = state.after(events[-1])
    events.append(engine.Closed(engine.best_matching(state)))
    return json.loads(json.dumps(engine.record(rehearsal.competition, Protocol.SAFE, events)))


def whole_command(path: Path, *options: str) -> tuple[float, float]:
    """Seconds and megabytes of `simulate` in a process of its own, start-up included."""
    command = [sys.executable, "-c", COMMAND, str(path), *options, "--json"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"simulate failed on {path.name}")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def measure(rehearsal: Rehearsal) -> dict[str, float]:
    start = State.start(rehearsal.competition, Protocol.SAFE)
    moments, by_merit = safe_moments(rehearsal), merit_states(rehearsal)
    return {
        SOLVE: solve_time(rehearsal),
        SEQUENTIAL: seconds(engine.decide, sequential_mid_run(rehearsal)),
        SAFE: max(seconds(engine.decide, start.after(*history)) for history in moments),
        MERIT: max(seconds(engine.decide, state) for state in by_merit),
        LATE: max(seconds(engine.decide, with_late_applicant(s), repeats=3) for s in by_merit),
        CYCLE: max(seconds(live_cycle, rehearsal, history, repeats=3) for history in moments),
    }


def print_table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print()
    for row in (heading, ["---"] * len(heading), *rows):
        print(f"| {' | '.join(row)} |")


def shown(name: str, figure: float) -> str:
    if name == MEMORY:
        return f"{figure:.0f} MB"
    return f"{figure:.1f} s" if figure >= 1 else f"{figure * 1000:.1f} ms"


def print_targets(figures: dict[str, dict[str, float]], lab: Rehearsal, school: Rehearsal) -> None:
    national, smaller = figures["national"], figures["school"]
    start, record = State.start(lab.competition, Protocol.SAFE), live_record(school)
    forecast = seconds(
        lambda: engine.forecast(start, leave=0.25, raise_bar=0.25, runs=200, seed=1), repeats=1
    )
    if not engine.verify(record).optimal:
        raise SystemExit("The school's live run does not verify as optimal.")
    rows = [
        (SEQUENTIAL, national[SEQUENTIAL] / national[SOLVE], 1 / 3, "solves"),
        (SAFE, national[SAFE] / national[SOLVE], 5, "solves"),
        (MERIT, national[MERIT] / national[SOLVE], 5, "solves"),
        (SIMULATE, national[SIMULATE], 8, "s"),
        (MEMORY, national[MEMORY], 500, "MB"),
        (CYCLE, national[CYCLE], 1.5, "s"),
        ("`sequential`, against school size", national[SEQUENTIAL] / smaller[SEQUENTIAL], 40, "×"),
        ("`safe`, against school size", national[SAFE] / smaller[SAFE], 40, "×"),
        ("Lab size: a forecast of 200 runs of all six protocols", forecast, 15, "s"),
        ("School size: `verify` of a live run", seconds(engine.verify, record, repeats=1), 10, "s"),
    ]
    print_table(
        ["At national size, unless stated", "Measured", "At most", "Met"],
        (
            [name, f"{found:.3g} {unit}", f"{most:.3g} {unit}", "yes" if found <= most else "no"]
            for name, found, most, unit in rows
        ),
    )


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    rehearsals, figures = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: Path(folder, f"{name}.csv") for name in SIZES}
        # Commands first: a child's peak memory starts from what its parent holds.
        for name, (students, topics, grants) in SIZES.items():
            with paths[name].open("w", encoding="utf-8") as file:
                campaigns.write(campaigns.invent(students, topics), file)
            figures[name] = dict(
                zip(
                    (SIMULATE, MEMORY),
                    whole_command(paths[name], "--grants", str(grants)),
                    strict=True,
                )
            )
        for name, size in SIZES.items():
            rehearsals[name] = prepare(read_path(paths[name], Options(complete=True)), size.grants)
            figures[name] = measure(rehearsals[name]) | figures[name]
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores.")
    sizes = [
        f"{size.students:,} / {len(rehearsals[name].competition.pairs):,} / {size.grants:,}"
        for name, size in SIZES.items()
    ]
    rows = [[row, *(shown(row, figures[name][row]) for name in SIZES)] for row in figures["lab"]]
    print_table(["", *SIZES], [["Students / pairs / grants", *sizes], *rows])
    print_targets(figures, rehearsals["lab"], rehearsals["school"])


if __name__ == "__main__":
    main()
