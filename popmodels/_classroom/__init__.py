"""The `popmodels` command: handing out notebooks, and releasing and grading assignments."""
