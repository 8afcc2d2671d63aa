"""The only door to C++: b-matchings, flows and cuts on integer arrays. It knows nothing of games."""

from matchcore.kernel.balancing import Balanced, balanced
from matchcore.kernel.cuts import components, light_cuts
from matchcore.kernel.flows import Cleared, DatedTerms, FlowMarket
from matchcore.kernel.matching import DUAL_SCALE, Matching, Relaxation, Start, best_fractional_matching, best_matching
from matchcore.kernel.odd_cuts import odd_cuts
from matchcore.kernel.unions import GroupedGraph, ValuedUnions
