"""The planning app: a local server and its page. It edits an ordinary scenario and holds no planning logic.

Start reading at ``routes`` for what the page can ask, and at ``session`` for what follows an edit.
"""
