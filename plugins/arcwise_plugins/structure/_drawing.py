"""Writes a labelled graph as DOT, or as SVG that needs no other program."""

from html import escape
from typing import NamedTuple

from arcwise_plugins.structure._placing import Point, place_forest, place_graph

FORMATS = ("dot", "svg")
_LETTER, _LINE, _MARGIN = 7.3, 16, 12
_PLAIN, _SHADED, _INK, _EDGE = "#ffffff", "#ffd98a", "#1f2937", "#8b95a5"


class Node(NamedTuple):
    lines: list[str]
    boxed: bool = False
    marked: bool = False

    @property
    def size(self) -> Point:
        return max(_LETTER * max(map(len, self.lines)) + 16, 28), _LINE * len(self.lines) + 12


class Picture(NamedTuple):
    title: str
    nodes: list[Node]
    edges: dict[tuple[int, int], str]
    forest: bool = False
    """Whether each edge is (parent, child), with parents numbered before their children."""

    def write(self, format: str) -> str:
        return "\n".join(self._dot() if format == "dot" else self._svg()) + "\n"

    def _dot(self) -> list[str]:
        lines = ["graph {", f"  label={_quoted([self.title])};"]
        for number, node in enumerate(self.nodes):
            looks = ", shape=box" * node.boxed
            looks += f', style=filled, fillcolor="{_SHADED}"' * node.marked
            lines.append(f"  n{number} [label={_quoted(node.lines)}{looks}];")
        for (x, y), label in self.edges.items():
            lines.append(f"  n{x} -- n{y}" + (f" [label={_quoted([label])}];" if label else ";"))
        return [*lines, "}"]

    def _svg(self) -> list[str]:
        points = self._points()
        boxes = [(*point, *node.size) for point, node in zip(points, self.nodes, strict=True)]
        boxes += [(*points[y], _LETTER * len(text), 0) for (_, y), text in self.edges.items()]
        left = min((x - w / 2 for x, _, w, _ in boxes), default=0) - _MARGIN
        top = min((y - h / 2 for _, y, _, h in boxes), default=0) - _MARGIN - 2 * _LINE
        width = max((x + w / 2 for x, _, w, _ in boxes), default=0) + _MARGIN - left
        height = max((y + h / 2 for _, y, _, h in boxes), default=0) + _MARGIN - top
        width = max(width, _LETTER * len(self.title) + 2 * _MARGIN)
        frame = f'width="{width:.0f}" height="{height:.0f}"'
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {frame} '
            f'viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" role="img" '
            f'font-family="monospace" font-size="12" text-anchor="middle" fill="{_INK}">',
            f"<title>{escape(self.title)}</title>",
            f'<rect x="{left:.0f}" y="{top:.0f}" {frame} fill="{_PLAIN}"/>',
            _text(left + width / 2, top + _LINE, self.title),
        ]
        for x, y in self.edges:
            ends = "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*self._ends(points, x, y))
            lines.append(f'<path d="{ends}" stroke="{_EDGE}"/>')
        halo = f' stroke="{_PLAIN}" stroke-width="9" stroke-linejoin="round" paint-order="stroke"'
        for (_, child), label in self.edges.items():
            if label:
                across, down, _, tall = boxes[child]
                lines.append(_text(across, down - tall / 2 - 12, label, halo))
        for node, (across, down, wide, tall) in zip(self.nodes, boxes, strict=False):
            lines.append(
                f'<rect x="{across - wide / 2:.1f}" y="{down - tall / 2:.1f}" width="{wide:.1f}" '
                f'height="{tall}" rx="{3 if node.boxed else tall / 2}" stroke="{_INK}" '
                f'fill="{_SHADED if node.marked else _PLAIN}"/>'
            )
            first = down - _LINE * (len(node.lines) - 1) / 2
            lines += [_text(across, first + _LINE * i, text) for i, text in enumerate(node.lines)]
        return [*lines, "</svg>"]

    def _ends(self, points: list[Point], x: int, y: int) -> tuple[float, float, float, float]:
        """In a forest, an edge runs from under the parent to the top of the child."""
        drop, rise = (self.nodes[node].size[1] / 2 * self.forest for node in (x, y))
        return points[x][0], points[x][1] + drop, points[y][0], points[y][1] - rise

    def _points(self) -> list[Point]:
        widths = [node.size[0] for node in self.nodes]
        if not self.forest:
            named = [node.size[0] for node in self.nodes if not node.boxed]
            unit = 36 + min(max(named, default=0), 120)
            return [(unit * x, unit * y) for x, y in place_graph(len(widths), self.edges)]
        for (_, child), label in self.edges.items():
            widths[child] = max(widths[child], _LETTER * len(label))
        level = 50 + max((node.size[1] for node in self.nodes), default=0)
        points = place_forest([width + 2 * _MARGIN for width in widths], self.edges)
        return [(x, level * depth) for x, depth in points]


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else "\ufffd" for c in text)


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y + 4:.1f}"{attributes}>{escape(_printable(text))}</text>'


def _quoted(lines: list[str]) -> str:
    """Graphviz reads backslashes and HTML entities inside a label."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(_printable(line).translate(escapes) for line in lines) + '"'
