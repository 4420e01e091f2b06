"""The Python that runs in the reader's browser: fetched, checked, slimmed and precompiled."""
