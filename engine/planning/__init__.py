"""The steps from a pack to its audited plan, or to the reason why there is none."""
