"""The legend of a figure in characters."""

from collections.abc import Sequence

from rich.text import Text

from ccconsole.views.plots.figure import Series, Stroke

_SAMPLES = {Stroke.LINE: "\u2824\u2824", Stroke.DASHED: "\u2804\u2804"}


def legend(series: Sequence[Series], width: int) -> list[Text]:
    """One entry for each label, topmost first, with a sample of every series that has it. One line if that fits."""
    samples: dict[str, dict[str, str]] = {}
    for trace in reversed(series):
        if trace.label:
            samples.setdefault(trace.label, {})[_sample(trace)] = trace.role
    lines = [Text()]
    for label, own in samples.items():
        entry = Text.assemble(*own.items(), (f" {label}", "muted"))
        if lines[-1] and lines[-1].cell_len + 2 + entry.cell_len > width:
            lines.append(Text())
        lines[-1].append("  " if lines[-1] else "").append_text(entry)
    return lines


def _sample(trace: Series) -> str:
    return _SAMPLES.get(trace.stroke) or (trace.mark * 2 if trace.stroke is Stroke.FILL else trace.mark)
