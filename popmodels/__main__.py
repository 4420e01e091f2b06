"""`python -m popmodels` is the `popmodels` command."""

from ._classroom.cli import main

main()
