"""Colour the map of Australia so that neighbours differ."""

from arcwise import Problem, count, solve

BORDERS = "WA-NT WA-SA NT-SA NT-Q SA-Q SA-NSW SA-V Q-NSW NSW-V"

problem = Problem("map colouring")
for region in ("WA", "NT", "SA", "Q", "NSW", "V", "T"):
    problem.variable(region, ["red", "green", "blue"])
for border in BORDERS.split():
    one, other = border.split("-")
    problem.add(problem[one] != problem[other])

if __name__ == "__main__":
    print(solve(problem).solution)
    print(count(problem), "colourings")
