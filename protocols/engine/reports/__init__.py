"""What is said of a run: reasons, outcomes, simulations, forecasts and its proof."""
