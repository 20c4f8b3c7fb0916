"""`timing = "process"`: a run is a whole process on one core, start-up and reading included.

A pipeline runs as `python -m arcwise solve FILE`. A lone strategy that stands for another
program may have `command` and `interpret` methods; that program then gets the file itself.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from arcwise import ArcwiseError, InputError, Pipeline, Problem, dumps
from arcwise.plugin import Context, Registry
from arcwise_plugins.lab._instances import Instance
from arcwise_plugins.lab._settings import Settings


class Task(NamedTuple):
    file: str
    instance: Instance
    pipeline: Pipeline
    seed: int
    folder: str
    problem: Callable[[], Problem]


def write(problem: Problem, folder: str) -> str:
    path = Path(folder, "generated.xml")
    path.write_text(dumps(problem), "utf-8")
    return str(path)


def filtered(consistent: bool | None) -> dict[str, Any]:
    status = {True: "consistent", False: "unsatisfiable", None: "unknown"}[consistent]
    return {"status": status, "complete": consistent is not None}


def measure(task: Task, settings: Settings, registry: Registry) -> dict[str, Any]:
    goal, program = task.instance.goal, _program(task.pipeline, registry)
    environment = dict(os.environ)
    if program is None:
        command = _own_command(task, settings, registry)
        # It must find the same plugins, also those on a path that the user's script added.
        environment["PYTHONPATH"] = os.pathsep.join(p for p in sys.path if isinstance(p, str))
    else:
        command = program.command(task.file, goal, task.seed, settings.time_limit, task.folder)
    code, usage, output, errors = _execute(command, environment, task.folder, settings.patience)
    if usage["seconds"] >= settings.patience:
        return {**usage, "status": "hung", "message": "it ran past the time limit and was killed"}
    if code < 0:
        return {**usage, "status": "crashed", "message": f"its process died of signal {-code}"}
    if program is None:
        fields = _own_answer(goal, code, output, errors)
    else:
        fields = program.interpret(output + errors, code, goal, task.problem)
    if fields.get("objective") is not None and (objective := task.problem().objective):
        fields["sense"] = "minimize" if objective.minimize else "maximize"
    return {**fields, **usage}


def _program(pipeline: Pipeline, registry: Registry) -> Any:
    spec, context = pipeline.stages[0], Context(registry=registry)
    alone = len(pipeline.stages) == 1 and registry.has("strategy", spec.name)
    if alone and hasattr(context.lookup("strategy", spec), "command"):
        return context.create("strategy", spec)
    return None


def _own_command(task: Task, settings: Settings, registry: Registry) -> list[str]:
    goal = task.instance.goal
    words = ["propagate" if goal == "propagate" else "solve", task.file, "--json"]
    words += ["-p", str(task.pipeline), f"--seed={task.seed}"]
    words += [f"--time-limit={settings.time_limit}", f"--limit=memory={settings.memory_limit}"]
    words += ["--count"] * (goal == "count")
    if settings.node_limit is not None and goal != "propagate":
        words.append(f"--node-limit={settings.node_limit}")
    words += [f"--limit={name}={size}" for name, size in settings.limits.items()]
    words += [f"-D{name}={value}" for name, value in task.instance.parameters.items()]
    words += [f"--plugin={file}" for file in registry.files]
    return [sys.executable, "-P", "-m", "arcwise", *words]


def _own_answer(goal: str, code: int, output: str, errors: str) -> dict[str, Any]:
    if code or not output.strip():
        cause = errors.strip().rpartition("\n")[2].removeprefix("error: ")
        raise (InputError if code == 2 else ArcwiseError)(cause or f"it exited with code {code}")
    answer = json.loads(output.splitlines()[-1], parse_int=lambda text: int(Decimal(text)))
    if goal == "propagate":
        fields = filtered(answer["consistent"])
    else:
        fields = {key: answer[key] for key in ("status", "complete", "count", "objective", "bound")}
    answer["stats"] = {k: v for k, v in answer["stats"].items() if not k.endswith("seconds")}
    return {**fields, "counters": answer["stats"], "message": answer["stopped"] or ""}


def _execute(
    command: list[str], environment: dict[str, str], folder: str, patience: float
) -> tuple[int, Any, str, str]:
    record, output, errors = (Path(folder, name) for name in ("usage", "stdout", "stderr"))
    stopwatch = os.path.join(os.path.dirname(__file__), "_stopwatch.py")
    with open(output, "wb") as out, open(errors, "wb") as err:
        timed = [sys.executable, "-I", "-S", stopwatch, str(record), str(patience), *command]
        subprocess.run(timed, stdin=subprocess.DEVNULL, stdout=out, stderr=err, env=environment)
    said = [path.read_text("utf-8", "replace") for path in (output, errors)]
    if not record.exists():
        raise ArcwiseError(f"cannot run {command[0]}: {said[1].strip().splitlines()[-1:]}")
    code, seconds, peak, cpu = record.read_text("utf-8").split()
    usage = {
        "seconds": float(seconds),
        "memory": int(peak) or None,
        "cpu_seconds": float(cpu) or None,
    }
    return int(code), usage, said[0], said[1]
