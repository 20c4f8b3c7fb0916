"""The conformance kit: holds a plugin to what it declares, against the definitions.

@pytest.mark.parametrize("case", cases("my-plugin"), ids=str)
def test_conformance(case):
    case()
"""

from arcwise_plugins.conformance._cases import Case, ConformanceError, Outcome, cases, replay
from arcwise_plugins.conformance._sampler import Sampler

__all__ = ["Case", "ConformanceError", "Outcome", "Sampler", "cases", "replay"]
