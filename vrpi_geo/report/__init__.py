"""A plan as things that people read: the summary, the map and the hand-outs."""
