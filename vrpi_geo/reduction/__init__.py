"""Roads, risk and places to an instance of legs, and a leg back to its roads."""
