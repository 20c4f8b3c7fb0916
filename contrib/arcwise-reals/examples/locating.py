"""Where a receiver can be, given rough distances to three beacons. Draws locating.png."""

from arcwise_reals import Reals, pave, sqrt

from arcwise import Problem

BEACONS = [((-3, 0), 3.0, 4.6), ((3, 0), 3.2, 4.8), ((0, 1), 1.2, 4.0)]

problem = Problem()
x, y = problem.variable("x", Reals(-6, 6)), problem.variable("y", Reals(-6, 6))
for (east, north), nearest, furthest in BEACONS:
    distance = sqrt((x - east) ** 2 + (y - north) ** 2)
    problem.add([nearest <= distance, distance <= furthest])

if __name__ == "__main__":
    paving = pave(problem, precision=0.05)
    print(paving)
    paving.draw(x, y, "locating.png")
