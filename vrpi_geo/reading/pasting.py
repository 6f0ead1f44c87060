"""Settings as lines of TOML that a user can paste."""

import json
import re
from pathlib import PurePath


def toml_string(value: str | PurePath) -> str:
    """Text in quotes, escaped so that it reads back the same, and a terminal shows it as it is."""
    text = json.dumps(value.as_posix() if isinstance(value, PurePath) else value, ensure_ascii=False)
    text = re.sub("[\ud800-\udfff]", "\ufffd", text)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)


def setting(key: str, value: str | PurePath) -> str:
    """``key = "value"``."""
    return f"{key} = {toml_string(value)}"
