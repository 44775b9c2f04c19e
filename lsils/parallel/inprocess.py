"""All ranks in one process, taking turns, with queues in place of MPI."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

from lsils.parallel.world import T, World
from lsils.search.neighbourhood import Message

Queues = defaultdict[tuple[int, int], deque[Message]]


@dataclass
class QueueTransport:
    rank: int
    neighbours: Sequence[int]
    queues: Queues

    def send(self, neighbour: int, message: Message) -> None:
        self.queues[self.rank, neighbour].append(message)

    def receive(self, neighbour: int) -> Message | None:
        queue = self.queues[neighbour, self.rank]
        return queue.popleft() if queue else None

    def is_sending(self, neighbour: int) -> bool:
        return False


class InProcessWorld(World):
    name = "in-process"

    def __init__(self, size: int) -> None:
        self.size, self.local_ranks = size, range(size)
        self._queues: Queues = defaultdict(deque)

    def transport(self, rank: int, neighbours: Sequence[int], solution_bytes: int) -> QueueTransport:
        return QueueTransport(rank, neighbours, self._queues)

    def gather(self, item: T) -> list[T]:
        return [item]
