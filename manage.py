#!/usr/bin/env python
"""The same commands as `stoffpreis`, from a checkout."""

from stoffpreis.cli import main

if __name__ == "__main__":
    main()
