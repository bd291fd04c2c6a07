"""A total Pc in words."""

from ccconsole.events.totals import NEGLIGIBLE_TOTAL, PairTotal, TotalPc
from ccconsole.views import formatting as fmt


def bounds_text(total: TotalPc, noun: str) -> str:
    """As in: 7.9e-06 to 1.1e-04, over 14 events."""
    if total.without_pc == total.events:
        return f"not known for {fmt.count(total.events, noun)}"
    bounds = " to ".join(dict.fromkeys(map(fmt.pc, (total.least, total.most))))
    if total.most < NEGLIGIBLE_TOTAL:
        bounds = f"under {NEGLIGIBLE_TOTAL:g}"
    lacking = f", and {total.without_pc} more with no Pc" if total.without_pc else ""
    return f"{bounds}, over {fmt.count(total.events - total.without_pc, noun)}{lacking}"


def total_sentence(total: PairTotal) -> str:
    return (
        f"The pair meets {total.pc.events} times, with a total Pc between {fmt.pc(total.pc.least)} and "
        f"{fmt.pc(total.pc.most)}: that may be {total.level.word}."
    )
