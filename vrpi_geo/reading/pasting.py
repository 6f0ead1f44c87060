"""Settings as lines of TOML that a user can paste."""

import json
import re
from pathlib import PurePath


def setting(key: str, value: str | PurePath) -> str:
    """``key = "value"``, escaped so that any text reads back the same, and a terminal shows it as it is."""
    text = json.dumps(value.as_posix() if isinstance(value, PurePath) else value, ensure_ascii=False)
    text = re.sub("[\ud800-\udfff]", "\ufffd", text)
    return f"{key} = " + "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)
