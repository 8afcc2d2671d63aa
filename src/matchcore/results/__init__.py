"""What a question returns: frozen answers that hold their game and their certificate. `proof` checks them."""

from matchcore.proof.rows import (
    CloseCall,
    Contract,
    Departure,
    Edit,
    Estimate,
    Flow,
    PayoffChange,
    RuleName,
    SearchBounds,
    Transfer,
    Verdict,
)
from matchcore.results.base import Result, unproved_of, verified
from matchcore.results.comparison import Comparison, Departures
from matchcore.results.explanation import Enforcement, Explanation, ExplanationCertificate, VerdictExplanation
from matchcore.results.finding import Finding, FindingCertificate, PaperFinding, Violation
from matchcore.results.flows import Flows
from matchcore.results.forms import saved_form
from matchcore.results.optimization import Condition, Optimization
from matchcore.results.parts import Claim, Conflict, Contracts, Group, Nearness, Pairs, Swap, Transfers
from matchcore.results.polytope import Demand, Polytope, PolytopeCertificate
from matchcore.results.ranges import Ranges, Side
from matchcore.results.remedy import Remedy, RemedyCertificate, TopUp, Trials
from matchcore.results.solution import (
    Accounts,
    Caveats,
    Deal,
    Instability,
    Rounding,
    RoundingCertificate,
    RuleFigures,
    Solution,
    SolutionCertificate,
    Ties,
    interval_ends,
)
from matchcore.results.tables import Table, pairs_table
from matchcore.results.valuation import Valuation
