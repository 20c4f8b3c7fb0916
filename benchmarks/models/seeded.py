"""The random data of the models. family.py sets the seed."""

from itertools import combinations
from math import dist
from random import Random

random = Random()


def numbers(count, low, high):
    return [random.randint(low, high) for _ in range(count)]


def graph(nodes, density):
    """The edges of a random graph; the density is a percentage."""
    return [edge for edge in combinations(range(nodes), 2) if random.randrange(100) < density]


def distances(count):
    places = [numbers(2, 0, 99) for _ in range(count)]
    return [[round(dist(a, b)) for b in places] for a in places]
