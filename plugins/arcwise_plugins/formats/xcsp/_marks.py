"""Classes and notes for what XCSP3 cannot say. Other tools skip them; the reader acts on them."""

from collections.abc import Mapping

from arcwise import Domain
from arcwise_plugins.formats.xcsp._tree import Node
from arcwise_plugins.formats.xcsp._values import as_number, is_symbol

AUXILIARY, DETERMINED = "arcwise_auxiliary", "arcwise_determined"
_CODED, _PARTIAL = "arcwise_coded", "arcwise_partial"
_UNDEFINED = "undefined="

HIDDEN = "xcsp_hidden"
"""In a problem's notes: the file's variables that became auxiliaries, by their names there."""


def coded(codes: Mapping[str, str]) -> dict[str, str]:
    """The attributes of an integer domain that stands for symbols."""
    return {"class": _CODED, "note": " ".join(map("=".join, codes.items()))}


def symbols_of(node: Node, domain: Domain) -> dict[int | None, str]:
    """The symbol for each value, if the domain is marked as `coded`."""
    if node.attributes.get("class") != _CODED:
        return {}
    pairs = [word.partition("=") for word in node.attribute("note").split()]
    symbols = {as_number(code): symbol for symbol, _, code in pairs if is_symbol(symbol)}
    if not (len(set(symbols.values())) == domain.size and all(code in domain for code in symbols)):
        node.refuse(f"the class {_CODED} needs a note that names each value, as in 'red=0 blue=1'")
    return symbols


def partial(placeholder: int) -> dict[str, str]:
    """The attributes of an objective that takes this value where the model's has none."""
    return {"class": _PARTIAL, "note": f"{_UNDEFINED}{placeholder}"}


def undefined_at(node: Node) -> int | None:
    if node.attributes.get("class") != _PARTIAL:
        return None
    if (placeholder := as_number(node.attribute("note").removeprefix(_UNDEFINED))) is None:
        node.refuse(f"the class {_PARTIAL} needs a note such as '{_UNDEFINED}10'")
    return placeholder
