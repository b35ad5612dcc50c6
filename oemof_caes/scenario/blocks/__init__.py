"""One schema for each concept, with one behaviour in every study."""
