"""What the jury does: prepare, score, launch, follow and close a campaign."""
