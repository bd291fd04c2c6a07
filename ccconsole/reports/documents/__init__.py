"""An event as a document: text, spreadsheet, XML, HTML page, or files for STK."""

from ccconsole.reports.documents.files import FORMATS, file_name, render, save, write
from ccconsole.reports.documents.report import Report

__all__ = ["FORMATS", "Report", "file_name", "render", "save", "write"]
