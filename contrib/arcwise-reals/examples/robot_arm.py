"""Every way for an arm of two links to reach a point, the second link coming in whole lengths."""

from arcwise_reals import Reals, cos, pi, sin

from arcwise import Problem, solutions

problem = Problem()
shoulder = problem.variable("shoulder", Reals(-pi, pi))
elbow = problem.variable("elbow", Reals(-pi, pi))
forearm = problem.variable("forearm", range(1, 4))
problem.add(3 * cos(shoulder) + forearm * cos(shoulder + elbow) == 4)
problem.add(3 * sin(shoulder) + forearm * sin(shoulder + elbow) == 2)

if __name__ == "__main__":
    for pose in solutions(problem):
        print(pose)
