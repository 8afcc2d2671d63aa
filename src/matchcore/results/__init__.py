"""What a question returns: frozen answers that hold their game and their certificate."""

from matchcore.results.base import Result, verify
from matchcore.results.comparison import Comparison, Edit
from matchcore.results.contracts import Contracts
from matchcore.results.departures import Departure, Departures
from matchcore.results.enforcement import Enforcement
from matchcore.results.explanation import Explanation, ExplanationCertificate, VerdictExplanation
from matchcore.results.finding import Finding, FindingCertificate, is_within
from matchcore.results.nearness import Nearness, NearnessCertificate, Pull
from matchcore.results.optimization import Condition, Optimization, OptimizationCertificate
from matchcore.results.parts import Claim, Conflict, Group, Pairs
from matchcore.results.polytope import Demand, Polytope, PolytopeCertificate
from matchcore.results.qualifiers import Estimate, SearchBounds
from matchcore.results.ranges import Ranges, RangesCertificate, Side, SideProof
from matchcore.results.rounding import Rounding, RoundingCertificate, largest_change, parts_beyond
from matchcore.results.solution import RULES, Solution, SolutionCertificate
from matchcore.results.tables import Table, pairs_table
from matchcore.results.valuation import Valuation
from matchcore.results.violation import PaperFinding, Violation
