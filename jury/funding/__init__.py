"""The pages on which the chair states funds and limits, and sees what they allow and cost."""
