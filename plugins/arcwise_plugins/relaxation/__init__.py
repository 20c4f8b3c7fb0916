"""The linear relaxation, and what a lineariser needs of it."""

from arcwise_plugins.relaxation.forms import Form, total
from arcwise_plugins.relaxation.model import LinearModel

__all__ = ["Form", "LinearModel", "total"]
