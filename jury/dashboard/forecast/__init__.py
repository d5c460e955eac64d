"""The protocols side by side, over many simulated runs."""
