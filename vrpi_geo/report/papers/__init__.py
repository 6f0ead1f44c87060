"""The papers for those who carry a plan out: drivers and the warehouse. All are made from the record alone."""
