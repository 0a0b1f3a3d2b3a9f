"""One file per function: its value, its prox or gradient, and its local geometry."""
