"""Drawing faults at random until enough of them count, and keeping their outcomes in a file."""

import json
import random
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import asdict
from pathlib import Path

from benchmarks.mutations.faults import Mutation
from benchmarks.mutations.trial import COUNTED, Outcome


class Journal:
    """The outcomes so far. Each is appended to a file at once, so that a run can be resumed."""

    def __init__(self, file: Path, cap_seconds: float) -> None:
        self._file = file
        self.outcomes: dict[Mutation, Outcome] = {}
        for line in file.read_text().splitlines() if file.exists() else []:
            entry = json.loads(line)
            outcome = Outcome(**entry["outcome"])
            # A fault whose tests ran out of time is tried again if there is more time now.
            if outcome.fate != "out of time" or outcome.cap_seconds >= cap_seconds:
                self.outcomes[Mutation(**entry["mutation"])] = outcome

    def add(self, mutation: Mutation, outcome: Outcome) -> None:
        self.outcomes[mutation] = outcome
        entry = {"mutation": asdict(mutation), "outcome": asdict(outcome)}
        with self._file.open("a") as file:
            file.write(json.dumps(entry) + "\n")


def draw(
    groups: dict[str, Sequence[Mutation]],
    quota: int,
    seed: int,
    start: Callable[[Mutation], Future[Outcome]],
    jobs: int,
) -> Iterator[tuple[str, Mutation, Outcome]]:
    """Yield the outcomes of each group's faults, in random order, until `quota` of them count.

    No more trials are started than the quota could need, and all are waited for. So the sample
    depends on the seed alone, and does not favour the faults whose trials are quick.
    """
    waiting = {
        group: random.Random(f"{seed} {group}").sample(mutations, len(mutations))
        for group, mutations in groups.items()
    }
    # Faults that count, and faults on trial, which may.
    taken = dict.fromkeys(groups, 0)
    running: dict[Future[Outcome], tuple[str, Mutation]] = {}
    while True:
        open_groups = [group for group in groups if waiting[group] and taken[group] < quota]
        if open_groups and len(running) < jobs:
            group = min(open_groups, key=taken.__getitem__)
            mutation = waiting[group].pop()
            running[start(mutation)] = group, mutation
            taken[group] += 1
        elif running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                group, mutation = running.pop(future)
                if future.result().fate not in COUNTED:
                    taken[group] -= 1
                yield group, mutation, future.result()
        else:
            return
