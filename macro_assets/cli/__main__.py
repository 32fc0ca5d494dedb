"""`python -m macro_assets.cli` is the `macro` command."""

from macro_assets.cli.main import main

main()
