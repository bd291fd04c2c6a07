"""The Sensitivity pane's three views: the curves, the methods side by side, and the outlook."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.assessment.flags import FlagCode
from ccconsole.assessment.records import Assessment, Method
from ccconsole.assessment.sensitivity import Sensitivity
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, facts, unwrapped, wrap
from ccconsole.views.plots.render.text import draw, grid
from ccconsole.views.plots.sensitivity import radius_figure, scale_figure
from ccconsole.workspace.case import Case

PLOTS = 2
SHRINKS = (0.75, 0.5, 0.25)


def sensitivity_pane(case: Case, now: datetime, width: int) -> RenderableType:
    """All three views, one below the other."""
    if (found := Sensitivity.of(case.analysis)) is None:
        return lacking(case)
    views = curves(case, found, None, width, 20), methods(case, found, None), outlook(case, found, SHRINKS, now)
    return Group(views[0], Text(), views[1], Text(), views[2])


def lacking(case: Case) -> Text:
    why = case.analysis.obstacle or "It needs both covariances, and relative motion; a what-if can supply sigmas"
    return Text(f"There is no curve to draw. {why}.")


def curves(case: Case, found: Sensitivity, plot: int | None, width: int, height: int) -> RenderableType:
    pc = case.assessment.pc or 0.0
    head = wrap(Text(" ".join(_dilution(case.assessment, found))), width)
    figures = [scale_figure(found, pc), radius_figure(found, pc)]
    room = height - len(head)
    return unwrapped([*head, *(grid(figures, width, room) if plot is None else draw(figures[plot], width, room))])


def _dilution(this: Assessment, found: Sensitivity) -> Iterator[str]:
    factor, peak = found.peak
    name = "The 2D Pc" if found.curved else "Pc"
    if factor:
        yield f"{name} peaks at {fmt.pc(peak)}, with all sigmas x{factor:.2g}."
    else:
        yield f"{name} rises to 1 as the sigmas shrink, since the miss lies inside the hard body."
    if not this.diluted:
        yield f"It is not diluted: that begins at x{found.dilution_factor:.2g}."
        return
    yield f"It is diluted. To leave dilution, all sigmas must shrink to x{found.dilution_factor:.2g}"
    alone = found.secondary_factor
    if alone is None or this.secondary.sigmas_m is None:
        yield "(the secondary's alone cannot do it)."
    else:
        needed = ", ".join(
            f"{axis} {fmt.metres(alone * sigma_m)}"
            for axis, sigma_m in zip("RTN", this.secondary.sigmas_m, strict=True)
        )
        yield f"or the secondary's alone to x{alone:.2g} ({needed} m)."


def methods(case: Case, found: Sensitivity, sampled: Assessment | None) -> RenderableType:
    """`sampled` is the same message assessed by Monte Carlo."""
    this = case.assessment
    sampled = this if this.pc_interval else sampled
    constant, three, maximum = found.closed_forms
    linear = next(
        (check.value for check in case.checks if check.code in (FlagCode.CURVILINEAR, FlagCode.UNCHECKED)), ""
    )
    assumed = "" if found.terms.recipe.velocity_known else "on an assumed velocity covariance"

    def row(name: str, pc: float | None, remark: str, method: Method | None = None) -> tuple[Text, Text]:
        ours = method is not None and method is this.pc_method
        role = case.analysis.thresholds.level(pc).word if pc is not None and method else ""
        value = Text.assemble((fmt.pc(pc).ljust(9), role), ("ours. " if ours else "", "strong"), remark)
        return Text(name, "strong" if ours else ""), value

    return facts(
        [
            (Text("Method", "heading"), Text(f"Pc, with an HBR of {this.hbr.metres:.3g} m", "heading")),
            row("2D Pc", this.pc_2d, linear, Method.TWO_D),
            row(
                "3D Pc",
                found.curvilinear,
                "it did not converge" if found.curvilinear is None else assumed,
                Method.THREE_D,
            ),
            row(
                "Monte Carlo",
                sampled.pc if sampled and sampled.pc_interval else None,
                sampling(sampled),
                Method.MONTE_CARLO,
            ),
            *(
                [row("Correlated", this.correlation.pc, "with the density error that both objects share", Method.AUTO)]
                if this.correlation
                else []
            ),
            row("Reported", this.pc_reported, _reported(case), Method.REPORTED),
            row("Maximum", this.pc_max, "of the 2D Pc, over the size of the covariance"),
            (
                Text("Closed forms", "heading"),
                Text("for comparison only: they overshoot unless the HBR is small", "muted"),
            ),
            row("Constant density", constant, "Babiker"),
            row("Three-point mean", three, "Babiker"),
            row("Their maximum", maximum, "the MathWorks example"),
        ]
    )


def sampling(sampled: Assessment | None) -> str:
    if sampled is None:
        return "not run"
    if sampled.pc_interval is None:
        return "no sample collided, so there is no estimate"
    return "95 % interval {:.2e} to {:.2e}".format(*sampled.pc_interval)


def _reported(case: Case) -> str:
    if case.assessment.pc_reported is None:
        return "the message gives none"
    return "; ".join(filter(None, (case.message.pc_reported_method, case.assessment.reported_remark)))


def outlook(case: Case, found: Sensitivity, shrinks: Sequence[float], now: datetime) -> RenderableType:
    this = case.assessment
    thresholds = case.analysis.thresholds
    title = Text("Act or wait", "heading")
    if found.curved:
        return Group(title, Text("There is no outlook: it uses the 2D Pc, which is not valid for this event."))
    rows: list[list[Text | str]] = [["Secondary's sigmas", "Sigma T", "Red", "Amber or red"]]
    for shrink in shrinks:
        along = this.secondary.sigmas_m and shrink * this.secondary.sigmas_m[1]
        chances = [_percent(found.chance_of(threshold, shrink)) for threshold in (thresholds.red, thresholds.amber)]
        rows.append([f"x{shrink:g}", f"{fmt.metres(along)} m", Text(chances[0], "strong"), chances[1]])
    deadline = this.tca - timedelta(seconds=case.config.timeline.decide_s)
    due = f"{deadline:%m-%d %H:%M}Z" + (
        f", in {fmt.duration((deadline - now).total_seconds())}" if deadline > now else ", which has gone by"
    )
    maximum = "; while it is diluted, the maximum Pc counts" if found.terms.counts_max_pc else ""
    return Group(
        Text.assemble(
            title,
            f": the chance of each level at decision time ({due}), ",
            "if tracking shrinks the secondary's sigmas by then.",
        ),
        Text(),
        unwrapped(columns(rows, "lrrr", 3)),
        Text(),
        Text(
            "It assumes that today's covariances are honest; that the secondary's keeps its shape and the primary's "
            f"stays; that neither object burns; the 2D Pc; and an HBR of {found.outlook_hbr_m:.3g} m{maximum}. "
            "Rules on geometry are left out.",
            "muted",
        ),
    )


def _percent(chance: float) -> str:
    if chance < 0.001:
        return "<0.1 %"
    if chance > 0.999:
        return ">99.9 %"
    return f"{100 * chance:.1f} %"
