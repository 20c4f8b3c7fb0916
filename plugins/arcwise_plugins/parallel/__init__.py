"""Executors, which run jobs in worker processes, and the strategies built on them."""

from arcwise_plugins.parallel._protocol import Channel, Executor, Job, Message, Plugins, dispatch

__all__ = ["Channel", "Executor", "Job", "Message", "Plugins", "dispatch"]
