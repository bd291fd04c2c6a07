"""The table of burn epoch against burn size, and each size's trace (Aida, 3.3)."""

from dataclasses import dataclass

import numpy as np

from ccconsole.astro.arrays import Array, Mask
from ccconsole.config.maneuver import ManeuverSettings
from ccconsole.config.policy import Level
from ccconsole.errors import PlanningError
from ccconsole.maneuvers.planner import AssessedBurn, Planner

_FEWEST_ROWS = 6
_MOST_ROWS = 100
_TRACE_POINTS_PER_REVOLUTION = 32
_MOST_TRACE_POINTS = 600


@dataclass(frozen=True)
class BurnTable:
    sizes_m_s: tuple[float, ...]  # signed, ascending
    rows: tuple[tuple[AssessedBurn, ...], ...]  # one for each epoch, the latest first

    @property
    def burns(self) -> list[AssessedBurn]:
        return [burn for row in self.rows for burn in row]

    @property
    def smallest_green(self) -> AssessedBurn | None:
        """The smallest burn that can still be made and is green; of equals, the safest."""
        green = [burn for burn in self.burns if burn.level is Level.GREEN and not burn.ruled_out]
        return min(green, key=lambda burn: (abs(burn.dv_m_s[0]), burn.pc_counted or 0.0), default=None)


@dataclass(frozen=True)
class Traces:
    """Each size (the first axis) at many epochs (the second)."""

    sizes_m_s: tuple[float, ...]
    leads_s: Array
    plane_m: Array
    off_plane: Mask  # where the miss has left the event's B-plane by more than the tolerance
    rtn_m: Array
    pc: Array


def burn_table(planner: Planner, settings: ManeuverSettings) -> BurnTable:
    sizes = signed_sizes_m_s(settings)
    leads = table_leads_s(planner, settings.span_s)
    burns = planner.burns([lead for lead in leads for _ in sizes], [(size, 0.0, 0.0) for _ in leads for size in sizes])
    rows = tuple(tuple(burns[start : start + len(sizes)]) for start in range(0, len(burns), len(sizes)))
    return BurnTable(sizes, rows)


def signed_sizes_m_s(settings: ManeuverSettings) -> tuple[float, ...]:
    return tuple(sorted({sign * size for size in settings.sizes_m_s for sign in (-1, 1)}))


def table_leads_s(planner: Planner, span_s: float) -> list[float]:
    """Half revolutions, where the radial effect is greatest and least, and the span itself.

    The step is halved while there are few rows, as in a high orbit, and made an odd multiple while there are many.
    With TCA near, rows are added until some can still be made.
    """
    if span_s < 60:
        raise PlanningError("the table's span is under a minute")
    step_s = planner.period_s / 2
    while span_s / step_s < _FEWEST_ROWS:
        step_s /= 2
    step_s *= 2 * int(span_s / step_s / _MOST_ROWS / 2 + 0.5) + 1
    leads = [step_s * count for count in range(1, int(span_s / step_s - 0.1) + 1)] + [span_s]
    late = [step_s / 2**halvings for halvings in (3, 2, 1)] if 0 < planner.time_left_s < 2 * step_s else []
    return [float(round(lead)) for lead in late + leads]


def traces(planner: Planner, table: BurnTable, tolerance_m: float) -> Traces:
    span_s = table.rows[-1][0].lead_s
    count = min(max(int(_TRACE_POINTS_PER_REVOLUTION * span_s / planner.period_s), 48), _MOST_TRACE_POINTS)
    leads_s = np.linspace(0.0, span_s, count)
    dv_m_s = np.array(table.sizes_m_s)[:, None, None] * np.array([1.0, 0.0, 0.0])
    burned = planner.apply(leads_s, dv_m_s)
    return Traces(
        table.sizes_m_s,
        leads_s,
        planner.in_plane_m(burned),
        planner.off_plane_m(burned) > tolerance_m,
        burned.encounter.rtn_m,
        planner.assess_risk(burned, rough=True).pc,
    )
