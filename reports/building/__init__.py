"""The report on one building, and the documents that go with it."""

from reports.building.page import building_html, document_html

__all__ = ["building_html", "document_html"]
