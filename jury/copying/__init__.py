"""Next year's campaign, started as a copy of this one's set-up."""
