"""One assessment in a few lines, as `ccconsole assess` prints it."""

from rich.text import Text

from ccconsole.assessment.flags import FLAGS
from ccconsole.assessment.records import Assessment
from ccconsole.views import words

_INDENT = " " * 8


def assessment_lines(file: str, this: Assessment) -> list[Text]:
    objects = f" {this.primary.name} ({this.primary.id}) and {this.secondary.name} ({this.secondary.id})"
    pc = f"Pc {words.pc(this.pc, this.pc_method)} ({words.method(this)})" if this.pc_method else "No Pc"
    numbers = [
        pc,
        "" if this.pc_max is None else f"maximum {words.pc(this.pc_max)}",
        f"reported {words.pc(this.pc_reported)}" if this.pc_reported else "",
        "" if this.miss_m is None else f"miss {words.metres(this.miss_m)} m",
        "" if this.speed_m_s is None else f"speed {words.speed(this.speed_m_s)}",
    ]
    details = [Text(", ".join(filter(None, numbers))), Text(f"HBR {this.hbr.metres:.3g} m: {this.hbr.source}")]
    if this.raised_by:
        details.append(Text(f"The level is raised: {this.raised_by}"))
    if this.implied_hbr_m and this.reported_explained:
        details.append(Text(f"The reported Pc: {this.reported_remark}"))
    details += [Text.assemble((f"{FLAGS[flag.code].tag} ", "warning"), flag.text) for flag in this.flags]
    details.append(Text(file, "muted"))
    first = Text.assemble(words.badge(this.level, 7), (objects, "strong"), f", TCA {words.moment(this.tca)}")
    return [first, *(Text.assemble(_INDENT, line) for line in details)]
