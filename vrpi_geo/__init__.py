"""Relief routes on real roads where a truck may not get through."""
