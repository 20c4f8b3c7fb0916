"""What the terminal, the LaTeX files and the report all show, worked out once."""

from typing import NamedTuple

from arcwise_plugins.lab import _tables
from arcwise_plugins.lab._analysis import Analysis
from arcwise_plugins.lab._cautions import cautions
from arcwise_plugins.lab._tables import Table


class Summary(NamedTuple):
    analysis: Analysis
    comparisons: list[Table]
    sweeps: list[Table]
    instances: Table
    failures: Table
    cautions: list[str]


def summarise(analysis: Analysis) -> Summary:
    return Summary(
        analysis,
        _tables.comparisons(analysis),
        _tables.sweeps(analysis),
        _tables.instances(analysis),
        _tables.failures(analysis),
        cautions(analysis),
    )
