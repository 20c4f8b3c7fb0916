"""Meeting scheduling, in which no one shows their calendar to anyone else.

Each person has a variable for each of their meetings, and a private cost for each hour. All that
two people share is that their variables for one meeting are equal.
"""

from itertools import pairwise

from arcwise import AllDifferent, Element, Problem, Spec, solve

HOURS = (9, 10, 11, 14)
COSTS = {
    "alice": (0, 2, 5, 1),
    "bob": (4, 0, 1, 3),
    "carol": (2, 3, 0, 6),
    "dave": (5, 1, 2, 0),
}
MEETINGS = {
    "budget": ("alice", "bob"),
    "design": ("bob", "carol", "dave"),
    "hiring": ("alice", "carol"),
    "review": ("alice", "dave"),
}
OWNERS = {person: f"{person}.*" for person in COSTS}


def meetings() -> Problem:
    problem = Problem("meetings")
    for meeting, people in MEETINGS.items():
        copies = [problem.variable(f"{person}.{meeting}", HOURS) for person in people]
        problem.add(one == other for one, other in pairwise(copies))
    terms = []
    for person, costs in COSTS.items():
        diary = [problem[f"{person}.{m}"] for m, people in MEETINGS.items() if person in people]
        problem.add(AllDifferent(diary))
        terms += [Element(dict(zip(HOURS, costs, strict=True)), hour) for hour in diary]
    problem.minimize(sum(terms))
    return problem


if __name__ == "__main__":
    for strategy in ("dpop", "abt"):
        result = solve(meetings(), Spec(strategy, {"agents": OWNERS}))
        effort = {name: result.stats[name] for name in ("messages", "message_size", "nccc")}
        print(f"{strategy}: {result.status} at cost {result.objective}, {effort}")
        for meeting, people in MEETINGS.items():
            print(f"  {meeting} at {result.solutions[-1][f'{people[0]}.{meeting}']}:00")
