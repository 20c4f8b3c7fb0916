"""Is a network consistent at some level, and has filtering already decided the problem?"""

from arcwise_plugins.consistency._check import Check, check
from arcwise_plugins.consistency._levels import Witness
from arcwise_plugins.consistency._verdict import Verdict, verdict

__all__ = ["Check", "Verdict", "Witness", "check", "verdict"]
