"""The constructions of Sanità and Verberk, "A Note on the Core of 2-Matching Games", in the paper's names.

They share nothing with the default method but the matching kernel and the LP solver, so each checks the other.
"""

from matchcore.paper.auxiliary import AuxiliaryGraph, auxiliary_graphs
from matchcore.paper.cone import Cut, CycleAnswer, CycleProgram, cut_lp, flow_dual, flow_lp, violated_cut
from matchcore.paper.cutting import cutting_planes
from matchcore.paper.cycles import Cycle, negative_cycle, tramp_steamer
from matchcore.paper.ellipsoids import ellipsoid
from matchcore.paper.figure import FIGURE_1
from matchcore.paper.formulations import Formulation, formulate, formulation_size
from matchcore.paper.layered import Walk, flawed_layered_separation, flawed_layered_walk
from matchcore.paper.optimum import CoreOptimum
from matchcore.paper.programs import Size
from matchcore.paper.separation import cross_check, separate, separate_cycles, separate_edges, separate_paths
from matchcore.results import PaperFinding, Violation

__all__ = [
    "FIGURE_1",
    "AuxiliaryGraph",
    "CoreOptimum",
    "Cut",
    "Cycle",
    "CycleAnswer",
    "CycleProgram",
    "Formulation",
    "PaperFinding",
    "Size",
    "Violation",
    "Walk",
    "auxiliary_graphs",
    "cross_check",
    "cut_lp",
    "cutting_planes",
    "ellipsoid",
    "flawed_layered_separation",
    "flawed_layered_walk",
    "flow_dual",
    "flow_lp",
    "formulate",
    "formulation_size",
    "negative_cycle",
    "separate",
    "separate_cycles",
    "separate_edges",
    "separate_paths",
    "tramp_steamer",
    "violated_cut",
]
