"""From a reader's own file to an assessment: reading, fitting and carrying uncertainty through."""
