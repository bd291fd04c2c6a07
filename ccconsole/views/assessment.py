"""One assessment in a few lines, as `ccconsole assess` prints it."""

from rich.text import Text

from ccconsole.assessment.flags import FLAGS, Flag, Weight
from ccconsole.assessment.records import Assessment
from ccconsole.views import formatting as fmt

_INDENT = " " * 8


def assessment_lines(file: str, this: Assessment) -> list[Text]:
    objects = f" {this.primary.name} ({this.primary.id}) and {this.secondary.name} ({this.secondary.id})"
    pc = f"Pc {fmt.pc(this.pc, this.pc_method)} ({fmt.method(this)})" if this.pc_method else "No Pc"
    numbers = [
        pc,
        "" if this.pc_max is None else f"maximum {fmt.pc(this.pc_max)}",
        f"reported {fmt.pc(this.pc_reported)}" if this.pc_reported else "",
        "" if this.miss_m is None else f"miss {fmt.metres(this.miss_m)} m",
        "" if this.speed_m_s is None else f"speed {fmt.speed(this.speed_m_s)}",
    ]
    details = [Text(", ".join(filter(None, numbers))), Text(f"HBR {this.hbr.metres:.3g} m: {this.hbr.source}")]
    if this.raised_by:
        details.append(Text(f"The level is raised: {this.raised_by}"))
    if this.implied_hbr_m and this.reported_explained:
        details.append(Text(f"The reported Pc: {this.reported_remark}"))
    details += map(_flag_line, this.flags)
    details.append(Text(file, "muted"))
    first = Text.assemble(fmt.badge(this.level, 7), (objects, "strong"), f", TCA {fmt.moment(this.tca)}")
    return [first, *(Text.assemble(_INDENT, line) for line in details)]


def _flag_line(flag: Flag) -> Text:
    tag = FLAGS[flag.code].tag
    if flag.weight is Weight.NOTE:
        return Text(f"{tag} {flag.text} (a note)", "muted")
    return Text.assemble((f"{tag} ", "warning"), flag.text)
