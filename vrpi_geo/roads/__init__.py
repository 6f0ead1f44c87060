"""Any source of roads to one network held in arrays."""
