"""Which of a model's search annotations ask for domains to be halved."""


def halves(branch: str) -> bool:
    """Of the name of a value choice, such as `indomain_split`."""
    return "split" in branch or "interval" in branch
