"""The global constraints of XCSP3-core."""

from collections.abc import Callable

from arcwise import AllDifferent, AllDifferentMatrix, AllEqual
from arcwise_plugins.formats.xcsp._context import Context
from arcwise_plugins.formats.xcsp._tree import Node


def global_form(node: Node) -> Callable[[Context, Node], None]:
    if node.tag == "allEqual":
        node.allow(("list",))
        return lambda context, node: context.post(AllEqual(context.terms(node.body("list"))))
    if node.tag != "allDifferent":
        node.refuse(f"the constraint <{node.tag}> is not supported")
    node.allow(("list", "matrix", "except"))
    return _all_different


def _all_different(context: Context, node: Node) -> None:
    excepting = context.values(node.optional("except"))
    if matrix := node.optional("matrix"):
        context.post(AllDifferentMatrix(context.matrix(matrix), excepting))
    else:
        context.post(AllDifferent(context.terms(node.child("list")), excepting))
