"""An Earth-fixed state outside the table of Earth orientation.

The orientation is then taken as zero. That turns both objects of a message alike, so its own Pc is right. But the
states are misplaced beside any inertial one: by 500 m for each second of UT1 - UTC, which is under 0.9 s.
"""

from ccconsole.formats.cdm.message import Message

UNKNOWN_ORIENTATION = (
    "the message's states are Earth-fixed, and the Earth's orientation at TCA is not in the installed table, "
    "so they can be tens to hundreds of metres off in an inertial frame"
)


def orientation_warning(message: Message) -> str | None:
    """For whatever sets the message's states beside inertial ones."""
    if not any(item.state and item.state.frame == "ITRF" for item in message.objects):
        return None
    from ccconsole.formats.orientation import earth_orientation  # it loads numpy

    return None if earth_orientation(message.tca) else f"{UNKNOWN_ORIENTATION}; upgrade astropy-iers-data"
