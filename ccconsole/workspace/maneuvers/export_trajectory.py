"""A burn's trajectory for the OPM, the OEM and the STK file."""

from ccconsole.cancellation import stage
from ccconsole.errors import PlanningError, UsageError
from ccconsole.maneuvers.force_model import described
from ccconsole.maneuvers.full_force import BEFORE_S, firings_of
from ccconsole.maneuvers.trajectory import BurnTrajectory, two_body, with_full_force
from ccconsole.workspace.maneuvers.export_basis import ExportBasis


def trajectory(basis: ExportBasis) -> BurnTrajectory:
    """If the full force model fails before an event, it is two-body, so that an order can still be written."""
    burn = basis.burn
    span_s = basis.config.verification.span_s
    firings = firings_of(basis.spacecraft, burn)
    ignition_s = firings[0].start_s
    try:
        with stage("propagating"):
            orbit = basis.orbit(ignition_s - BEFORE_S, basis.needed.timestamp() + span_s, as_state=True)
        return with_full_force(orbit, ignition_s, basis.source, described(basis.forces))
    except (PlanningError, UsageError) as error:
        exposure = basis.exposure
        if exposure is None or firings[-1].end_s > exposure.tca.timestamp() or basis.order.is_lapsed(basis.now):
            raise
        return two_body(exposure, burn, firings, span_s, str(error))
