"""One assessment in a few lines, as `ccconsole assess` prints it."""

from rich.text import Text

from ccconsole.assessment.flags import FLAGS, Weight
from ccconsole.assessment.records import Assessment, Consequence, Correlation
from ccconsole.views import formatting as fmt

_NEXT_LINE = "\n" + " " * 8


def correlation_text(correlation: Correlation, replaces_pc: bool) -> str:
    """The correlated Pc, and why it differs."""
    independent = fmt.pc(correlation.pc_independent)
    if fmt.pc(correlation.pc) == independent:
        return f"{independent}: the density error that both objects share changes little"
    effect = "partly cancels, so the miss is better known"
    if correlation.area_ratio > 1.0:
        effect = "adds up, so the miss is less certain"
    use = f"It counts, in place of {independent}" if replaces_pc else "It can raise the level, and never lowers it"
    return f"{fmt.pc(correlation.pc)}: both objects feel the same density error, which {effect}. {use}"


def consequence_text(consequence: Consequence) -> str:
    masses = zip(consequence.masses_kg, consequence.mass_sources, strict=True)
    weights = " and ".join(f"{float(f'{mass_kg:.4g}'):g} kg ({source})" for mass_kg, source in masses)
    kind = "catastrophic" if consequence.catastrophic else "not catastrophic"
    return f"{kind}, with about {fmt.count(consequence.fragments, 'fragment')} over 5 cm; from {weights}"


def assessment_text(file: str, this: Assessment) -> Text:
    objects = f" {this.primary.name} ({this.primary.id}) and {this.secondary.name} ({this.secondary.id})"
    pc = f"Pc {fmt.pc(this.pc, this.pc_method)} ({fmt.method(this)})" if this.pc_method else "No Pc"
    numbers = [
        pc,
        f"correlated {fmt.pc(this.correlation.pc)}" if this.correlation else "",
        "" if this.pc_max is None else f"maximum {fmt.pc(this.pc_max)}",
        f"reported {fmt.pc(this.pc_reported)}" if this.pc_reported else "",
        "" if this.miss_m is None else f"miss {fmt.metres(this.miss_m)} m",
        "" if this.speed_m_s is None else f"speed {fmt.speed(this.speed_m_s)}",
    ]
    details = [", ".join(filter(None, numbers)), f"HBR {this.hbr.metres:.3g} m: {this.hbr.source}"]
    if this.raised_by:
        details.append(f"The level is raised: {this.raised_by}")
    if this.consequence:
        details.append(f"A collision would be {consequence_text(this.consequence)}")
    if this.implied_hbr_m and this.reported_explained:
        details.append(f"The reported Pc: {this.reported_remark}")
    text = fmt.badge(this.level, 7)
    text.append(objects, "strong")
    text.append(_NEXT_LINE.join([f", TCA {fmt.moment(this.tca)}", *details, ""]))
    for flag in this.flags:
        tag = FLAGS[flag.code].tag
        if flag.weight is Weight.NOTE:
            text.append(f"{tag} {flag.text} (a note)", "muted")
        else:
            text.append(f"{tag} ", "warning").append(flag.text)
        text.append(_NEXT_LINE)
    return text.append(file, "muted")
