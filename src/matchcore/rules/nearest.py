"""The nearest rule: the core point closest to a target, by the largest change and then the total change."""

from dataclasses import replace

from matchcore.core.questions.nearest import nearest
from matchcore.core.questions.program import require_describable_core
from matchcore.errors import InputError
from matchcore.results import Solution
from matchcore.rules.request import Request

require_within_limits = require_describable_core


def solution(request: Request) -> Solution:
    """Raises `EmptyCoreError` where there is no core point to be near."""
    if request.target is None:
        raise InputError("The nearest rule needs a split to be near to. Give one with --target.")
    found = nearest(request.game, request.target)
    plain = request.solution(found.payoffs.vector, found.certificate.stability)
    return replace(
        plain,
        target=found.target,
        largest_change=found.largest_change,
        total_change=found.total_change,
        certificate=replace(plain.certificate, nearest=found.certificate),
    )
