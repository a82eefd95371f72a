"""From a pilot and a budget to the config of a large job. docs/planning.md gives the method."""
