"""A recipe calibrated into a plan, and what the plan gives for a block of traces or along a well."""
