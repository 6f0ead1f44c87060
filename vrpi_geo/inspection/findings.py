"""The result of inspecting a file, for people and for programs."""

import json
from dataclasses import asdict, dataclass
from typing import Literal

Kind = Literal["roads", "sites", "hazard", "instance", "plan", "scenario"]


@dataclass(frozen=True)
class Finding:
    """One way to read a file, or one of its layers."""

    kind: Kind
    layer: str | None = None
    description: tuple[str, ...] = ()
    settings: str = ""
    """TOML to paste into a scenario."""
    error: str | None = None
    """Why it cannot be read this way as it stands."""

    def text(self) -> str:
        layer = "" if self.layer is None else f", layer {self.layer}"
        lines = [f"Read as {self.kind}{layer}:", *(f"  {line}".rstrip() for line in self.description)]
        if self.error:
            lines.append(f"  Refused: {self.error}")
        if self.settings:
            lines += ["", self.settings]
        return "\n".join(lines)


@dataclass(frozen=True)
class Inspection:
    file: str
    findings: tuple[Finding, ...]
    """For each layer, the likeliest reading first."""
    layers: tuple[str, ...] = ()
    """The names of the layers, where there are several."""

    def text(self) -> str:
        """For people. Only the settings stand at the left margin under each heading, so they are easy to copy."""
        head = [self.file]
        if self.layers:
            head += [f"  {len(self.layers)} layers; --layer NAME shows one:", *(f"    {name}" for name in self.layers)]
        return "\n\n".join(["\n".join(head), *(finding.text() for finding in self.findings)])

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=2)
