"""What keeps binary relations binding when no posted propagator covers them."""

from typing import Any

from arcwise.plugin import FIXED


class RelationCheck:
    """Fails when two fixed neighbours are incompatible. It never removes a value."""

    priority = 0

    def subscribe(self, network: Any) -> None:
        self.fixed = [x for x in range(network.variable_count) if network.size(x) == 1]
        network.watch_domains(on=FIXED)
        network.watch_relations()

    def domain_changed(self, x: int) -> None:
        self.fixed.append(x)

    def relation_changed(self, x: int, y: int) -> None:
        self.fixed.append(x)

    def abandon(self) -> None:
        self.fixed.clear()

    def propagate(self, network: Any) -> bool:
        while self.fixed:
            x = self.fixed.pop()
            for y in network.neighbours(x) if network.size(x) == 1 else ():
                if network.size(y) == 1 and not network.compatible(
                    x, network.min(x), y, network.min(y)
                ):
                    return False
        return True
