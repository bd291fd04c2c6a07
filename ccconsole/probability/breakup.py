"""What a collision would leave, by NASA's standard breakup model."""

_CATASTROPHIC_J_KG = 40_000.0
SMALLEST_FRAGMENT_M = 0.05


def breakup(first_kg: float, second_kg: float, speed_m_s: float) -> tuple[bool, int]:
    """Whether both objects would break up whole, and the number of fragments over `SMALLEST_FRAGMENT_M`."""
    lighter_kg, heavier_kg = sorted((first_kg, second_kg))
    catastrophic = lighter_kg * speed_m_s**2 > 2.0 * heavier_kg * _CATASTROPHIC_J_KG
    broken_kg = lighter_kg + heavier_kg if catastrophic else lighter_kg * (speed_m_s / 1000.0) ** 2
    return catastrophic, round(0.1 * broken_kg**0.75 * SMALLEST_FRAGMENT_M**-1.71)
