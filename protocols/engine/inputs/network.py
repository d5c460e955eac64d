"""Where a grant can flow: from a topic, through its supervisor if they have a cap, to the sink."""

from collections.abc import Mapping, Sequence

import numpy as np

from .model import Topic

SINK = 0


class Network:
    """Numbered nodes: the sink, then the topics, then the supervisors who have a cap."""

    def __init__(self, topics: Sequence[Topic], caps: Mapping[int, int]) -> None:
        self.node = {topic.id: node for node, topic in enumerate(topics, 1)}
        self.topic = {node: topic for topic, node in self.node.items()}
        capped: dict[int | None, int] = {
            supervisor: node for node, supervisor in enumerate(caps, len(topics) + 1)
        }
        self.room = [2**62, *(topic.places for topic in topics), *caps.values()]
        self.parent = [SINK, *(capped.get(t.supervisor, SINK) for t in topics), *[SINK] * len(caps)]
        self.children: dict[int, list[int]] = {node: [] for node in capped.values()}
        for node in self.topic:
            if self.parent[node] != SINK:
                self.children[self.parent[node]].append(node)
        self.available = {
            topic
            for topic, node in self.node.items()
            if self.room[node] and self.room[self.parent[node]]
        }
        self.arcs = np.array([range(len(self.room)), self.parent, self.room], np.int64)[:, 1:]
        """Tails, heads and capacities, as a flow solver takes them."""
