"""The compiled part of the search. Begin reading at ``step.py``, which holds one step of ruin and recreate."""
