"""Random cases from the whole key table, each held to what needs no exact answer. See docs/validation.md."""
