"""``python -m vrpi_geo`` is the ``vrpi-geo`` command."""

from vrpi_geo.cli import main

if __name__ == "__main__":
    main()
