"""The audit: each checkable statement of the paper, tested on many seeded instances."""
