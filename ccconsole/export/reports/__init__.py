"""An event as a document: text, spreadsheet, XML, HTML page, or files for STK."""

from ccconsole.export.reports.files import bplane_picture, file_name, render, save, write
from ccconsole.export.reports.formats import FORMATS
from ccconsole.export.reports.report import Report

__all__ = ["FORMATS", "Report", "bplane_picture", "file_name", "render", "save", "write"]
