"""One assessment in a few lines, as `ccconsole assess` prints it."""

from rich.text import Text

from ccconsole.assessment.flags import FLAGS, Weight
from ccconsole.assessment.records import Assessment
from ccconsole.views import formatting as fmt

_NEXT_LINE = "\n" + " " * 8


def assessment_text(file: str, this: Assessment) -> Text:
    objects = f" {this.primary.name} ({this.primary.id}) and {this.secondary.name} ({this.secondary.id})"
    pc = f"Pc {fmt.pc(this.pc, this.pc_method)} ({fmt.method(this)})" if this.pc_method else "No Pc"
    numbers = [
        pc,
        "" if this.pc_max is None else f"maximum {fmt.pc(this.pc_max)}",
        f"reported {fmt.pc(this.pc_reported)}" if this.pc_reported else "",
        "" if this.miss_m is None else f"miss {fmt.metres(this.miss_m)} m",
        "" if this.speed_m_s is None else f"speed {fmt.speed(this.speed_m_s)}",
    ]
    details = [", ".join(filter(None, numbers)), f"HBR {this.hbr.metres:.3g} m: {this.hbr.source}"]
    if this.raised_by:
        details.append(f"The level is raised: {this.raised_by}")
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
