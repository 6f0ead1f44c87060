"""What a file holds, how it would be read, and the settings that it needs."""

from vrpi_geo.inspection.findings import Finding, Inspection
from vrpi_geo.inspection.recognise import inspect_file

__all__ = ["Finding", "Inspection", "inspect_file"]
