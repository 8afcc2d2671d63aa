"""The only door to HiGHS: build a linear program from exact data, re-solve it, and recover exact answers."""

from matchcore.lp.model import Block, Model
from matchcore.lp.outcomes import FloatSolution, Incumbent, Optimum, Status
from matchcore.lp.program import Bounds, Program
from matchcore.lp.vectors import common_step, exponent
