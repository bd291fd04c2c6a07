"""Differential drag in words."""

from collections.abc import Iterator
from datetime import timedelta

from ccconsole.astro.burn import Air, Attitude, Burn
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.formats.values import iso
from ccconsole.maneuvers.drag import MOST_OVER_MODEL, DragThruster
from ccconsole.views import formatting as fmt


def error_text(burn_error: float, by_drag: bool) -> str:
    """As in: with 5 % burn error."""
    if by_drag:
        return f"{burn_error / 3 * 100:.3g} % density error at 1 sigma"
    return f"{burn_error * 100:g} % burn error"


def turn_text(burn: Burn) -> str:
    """As in: It turns to high drag at 03-13 21:30Z, and back at 03-14 06:40Z, after 9h10m."""
    turn = f"turns to {burn.attitude} at {burn.start:%m-%d %H:%M}Z"
    if len(burn.spans_s) == 1:
        return f"{turn}, and back at {burn.end:%m-%d %H:%M}Z, after {fmt.duration(burn.duration_s)}"
    train = f"{len(burn.spans_s)} times in all, for {fmt.duration(burn.thrust_s)}"
    return f"{turn}, and {train}, until {burn.end:%m-%d %H:%M}Z"


def density_text(thruster: DragThruster) -> str:
    """What the attitudes give, and which density that rests on."""
    weather = thruster.airflow.weather
    model = f"the density model (F10.7 {weather.f107:g}, Ap {weather.ap:g})"
    ratio = thruster.measured_over_model
    source = f"by {model}, since the message has no SEDR"
    if ratio is not None and ratio <= MOST_OVER_MODEL:
        source = f"by the message's SEDR, which is {ratio:.2g} times {model}"
    elif ratio is not None:
        source = f"by {MOST_OVER_MODEL:g} times {model}"
    most = fmt.dv((float(f"{thruster.acceleration_m_s2 * 86400:.2g}"), 0.0, 0.0)).removeprefix("+")
    return f"By drag: a burn is a time in another attitude. That gives up to {most} a day, {source}."


def density_doubt(thruster: DragThruster) -> str | None:
    """Where tracking and the model disagree by far more than the density's error."""
    ratio = thruster.measured_over_model
    if ratio is None or 1 / MOST_OVER_MODEL <= ratio <= MOST_OVER_MODEL:
        return None
    return f"The message's drag is {ratio:.2g} times the model's; check the mass, the areas and the space weather."


def order_lines(burn: Burn, air: Air, spacecraft: Spacecraft) -> Iterator[tuple[str, str]]:
    """The attitudes and their times."""
    area_m2 = spacecraft.high_drag_area_m2 if burn.attitude is Attitude.HIGH_DRAG else spacecraft.low_drag_area_m2
    areas = f" ({area_m2:g} m2, against the usual {spacecraft.area_m2:g} m2)" if area_m2 and spacecraft.area_m2 else ""
    yield "Attitude", f"{burn.attitude}{areas}, for {burn.thrust_s:.0f} s"
    for start_s, end_s in burn.spans_s:
        yield "Turn", f"{iso(burn.epoch + timedelta(seconds=start_s))} to {burn.attitude}"
        yield "Turn back", f"{iso(burn.epoch + timedelta(seconds=end_s))} to the usual attitude"
    yield "Times", "Each is the middle of its turn."
    weather = f"F10.7 {air.f107:g}, Ap {air.ap:g}"
    yield "Delta-v", f"{burn.dv_m_s[0]:+.6f} m/s along the velocity is expected of the drag, with {weather}; no thrust"
