"""The burns that an operator names."""

from collections.abc import Sequence
from itertools import product

from ccconsole.desk.errors import UsageError
from ccconsole.desk.quantities import Lead
from ccconsole.formats.records import Vector
from ccconsole.planning.burns import Burn, Planner
from ccconsole.planning.settings import Maneuvering
from ccconsole.planning.table import signed_sizes_m_s, table_leads_s


def given_burns(
    planner: Planner, settings: Maneuvering, dvs_m_s: Sequence[Vector], leads: Sequence[Lead]
) -> list[Burn]:
    """Equal numbers of dvs and leads pair off. One of either serves for all, and the table stands in for none."""
    if min(len(dvs_m_s), len(leads)) > 1 and len(dvs_m_s) != len(leads):
        raise UsageError(
            f"{len(dvs_m_s)} dvs and {len(leads)} leads do not pair off; give one lead, or one for each dv"
        )
    leads_s = [lead.seconds(planner.period_s) for lead in leads] or table_leads_s(planner, settings.span_s)
    if len(dvs_m_s) == len(leads):
        return planner.burns(leads_s, dvs_m_s)
    pairs = list(product(leads_s, dvs_m_s or [(size, 0.0, 0.0) for size in signed_sizes_m_s(settings)]))
    return planner.burns([lead_s for lead_s, _ in pairs], [dv_m_s for _, dv_m_s in pairs])
