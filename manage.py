#!/usr/bin/env python
"""The `phdgrants` command, from a checkout."""

from grants.site.cli import main

if __name__ == "__main__":
    main()
