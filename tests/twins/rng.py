import numpy as np

MASK = 2**64 - 1


def rotated(word, by):
    return (word << by | word >> (64 - by)) & MASK


class Xoshiro:
    def __init__(self, state):
        self.state = [int(word) for word in state]

    @classmethod
    def of_rank(cls, seed, rank):
        return cls(np.random.SeedSequence(seed).spawn(rank + 1)[rank].generate_state(4, np.uint64))

    def word(self):
        a, b, c, d = self.state
        self.state = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 17 & MASK), rotated(d ^ b, 45)]
        return rotated(b * 5 & MASK, 7) * 9 & MASK

    def below(self, bound):
        return int((self.word() >> 11) / 2**53 * bound)

    def shuffle_front(self, items, count):
        for place in range(count):
            other = place + self.below(len(items) - place)
            items[place], items[other] = items[other], items[place]
