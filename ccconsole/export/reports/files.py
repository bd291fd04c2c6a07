"""The formats, and putting them on the disk."""

import io
import stat
import zipfile
from importlib import import_module
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from ccconsole.export.reports.formats import FORMATS
from ccconsole.export.reports.report import Report, legible
from ccconsole.files import write_whole
from ccconsole.workspace.paths import WorkspacePaths

_PICTURE_SIZE = 720, 440


def _document(report: Report, format: str) -> bytes | dict[str, bytes]:
    document: bytes | dict[str, bytes] = import_module(f"{__package__}.formats.{format}").document(report)
    return document


def _packed(document: bytes | dict[str, bytes]) -> bytes:
    if isinstance(document, bytes):
        return document
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in document.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def render(report: Report, format: str) -> bytes:
    """Text is UTF-8. A format of several files is a zip archive."""
    return _packed(_document(report, format))


def bplane_picture(report: Report) -> bytes | None:
    """As SVG, on white. None for a message with no usable states."""
    from ccconsole.export.reports.figures import encounter_plots
    from ccconsole.views.plots.render import svg

    for plot in encounter_plots(report):
        picture = svg.draw(plot.figure, plot.title, *_PICTURE_SIZE)
        picture.set("font-family", "sans-serif")
        picture.insert(1, Element("rect", width="100%", height="100%", fill="white"))
        return legible(tostring(picture, "unicode")).encode()
    return None


def file_name(report: Report, format: str) -> str:
    return report.stem + FORMATS[format].suffix


def save(report: Report, format: str, paths: WorkspacePaths) -> Path:
    """As one file in the workspace's reports/ folder."""
    data = render(report, format)
    path = paths.reports / file_name(report, format)
    write_whole(path, data)
    return path


def write(report: Report, format: str, output: Path, is_folder: bool = False) -> list[Path]:
    """To the path that the user chose. Several files go into a folder of that name, unless it ends in `.zip`."""
    document = _document(report, format)
    is_folder = is_folder or output.is_dir()
    if isinstance(document, dict) and (is_folder or output.suffix.lower() != ".zip"):
        files = {output / name: data for name, data in document.items()}
    elif is_folder:
        files = {output / file_name(report, format): _packed(document)}
    elif output.exists() and not stat.S_ISREG(output.stat().st_mode):  # a pipe or a device is not to be replaced
        output.write_bytes(_packed(document))
        return [output]
    else:
        files = {output.resolve() if output.is_symlink() else output: _packed(document)}
    for path, data in files.items():
        write_whole(path, data)
    return list(files)
