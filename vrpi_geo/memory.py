"""Handing freed memory back to the operating system."""

import ctypes
import sys


def hand_back() -> None:
    """Call this before large arrays are made.

    The C library of Linux keeps the space of freed arrays of up to 32 MB, and cannot use it for larger ones. On a
    large road network that is hundreds of MB.
    """
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
