"""Every benchmark, one after another, as Markdown. It takes over an hour, and needs the machine to itself."""

import subprocess
import sys

if __name__ == "__main__":
    names = ("startup", "internals", "proofs", "thesis_tables", "search", "vrplib", "service", "city", "extract")
    names += ("page", "papers", "editing", "analysis")
    sys.exit(
        max(subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode for name in names)
    )
