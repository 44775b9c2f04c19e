"""What a rank says to its neighbours, whatever carries the messages.

There is one kind of exchange, in two modes. Free-running, a rank sends when it has news and takes
what has come. In lockstep, each exchange is exactly one message to and from each neighbour, so what a
rank knows at an iteration does not depend on timing.

A rank's last message to each neighbour says how it ended. Messages between two ranks keep their order,
so once a rank has every neighbour's last message, every send to it is matched. An ending that stops all
ranks spreads in those same messages.
"""

from collections.abc import Generator, Iterator, Sequence
from enum import Enum
from typing import Any, NamedTuple, Protocol

from numpy.typing import NDArray

from lsils.search.budget import Ending
from lsils.search.clock import Clock
from lsils.search.record import Found


class Turn(Enum):
    """What a rank did before it handed control back."""

    WORKED = 1
    WAITED = 2


class Message(NamedTuple):
    cost: float = 0.0
    solution: NDArray[Any] | None = None
    ending: Ending | None = None


class Transport(Protocol):
    """Ordered channels to a rank's neighbours. No method may block."""

    neighbours: Sequence[int]

    def send(self, neighbour: int, message: Message) -> None: ...

    def receive(self, neighbour: int) -> Message | None: ...

    def is_sending(self, neighbour: int) -> bool:
        """Whether earlier messages are still on their way out. Asking also pushes them along."""


class Neighbourhood:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._talking = list(transport.neighbours)  # whose last message has not come
        self._news = Message()
        self._untold: set[int] = set()
        self.stop: Ending | None = None  # a neighbour's ending that holds for all
        self.sent = self.received = 0  # solutions; other messages are a few bytes
        self.clock = Clock()

    def __bool__(self) -> bool:
        return bool(self._transport.neighbours)

    def announce(self, best: Found) -> None:
        """Have this go out at the next exchange, in place of any older news."""
        self._news, self._untold = Message(best.cost, best.solution), set(self._transport.neighbours)

    def exchange(self) -> list[Found]:
        """Send the news and take the solutions that have come, without waiting."""
        arrived: list[Found] = []
        with self.clock:
            for neighbour in self._transport.neighbours:
                # A slow neighbour gets the latest news later, and no queue builds up for it.
                if not self._transport.is_sending(neighbour) and neighbour in self._untold:
                    self._tell(neighbour)
            self._drain(arrived)
        return arrived

    def exchange_in_lockstep(self) -> Generator[Turn, None, list[Found]]:
        arrived: list[Found] = []
        with self.clock:
            for neighbour in self._transport.neighbours:
                self._tell(neighbour)
        for neighbour in list(self._talking):
            while True:
                with self.clock:
                    if self._take(neighbour, arrived):
                        break
                    self._is_sending()
                yield Turn.WAITED
        return arrived

    def close(self, ending: Ending) -> Iterator[Turn]:
        """Say the last word, and wait for everyone else's."""
        for neighbour in self._transport.neighbours:
            self._transport.send(neighbour, Message(ending=ending))
        while self._is_sending() or self._talking:
            yield Turn.WAITED
            self._drain([])

    def _tell(self, neighbour: int) -> None:
        has_news = neighbour in self._untold
        self._transport.send(neighbour, self._news if has_news else Message())
        self._untold.discard(neighbour)
        self.sent += has_news

    def _take(self, neighbour: int, arrived: list[Found]) -> bool:
        message = self._transport.receive(neighbour)
        if message is None:
            return False
        if message.solution is not None:
            self.received += 1
            arrived.append(Found(message.cost, message.solution, neighbour))
        if message.ending is not None:
            self._talking.remove(neighbour)
            if message.ending.stops_all_ranks:
                self.stop = self.stop or message.ending
        return True

    def _drain(self, arrived: list[Found]) -> None:
        for neighbour in list(self._talking):
            while neighbour in self._talking and self._take(neighbour, arrived):
                pass

    def _is_sending(self) -> bool:
        return sum(map(self._transport.is_sending, self._transport.neighbours)) > 0
