# What compiled.pxd declares, for type checkers.
from arcwise.engine.bits import *  # noqa: F403
from arcwise.engine.checker import Checker as Checker
from arcwise.engine.checker import make_checker as make_checker
from arcwise.engine.journal import BY_VALUE as BY_VALUE
from arcwise.engine.journal import GAP as GAP
from arcwise.engine.journal import IMPLIED as IMPLIED
from arcwise.engine.journal import Change as Change
from arcwise.engine.journal import ChangePtr as ChangePtr
from arcwise.engine.journal import Journal as Journal
from arcwise.engine.meter import Meter as Meter
from arcwise.engine.network import Network as Network
from arcwise.engine.network import Propagator as Propagator
from arcwise.engine.orders import ValueOrder as ValueOrder
from arcwise.engine.orders import VariableOrder as VariableOrder
from arcwise.engine.orders import value_order as value_order
from arcwise.engine.orders import variable_order as variable_order
from arcwise.engine.past import Past as Past
from arcwise.engine.past import Premise as Premise
from arcwise.engine.past import Premises as Premises
from arcwise.engine.reversible import SparseSet as SparseSet
from arcwise.engine.trail import Trail as Trail
