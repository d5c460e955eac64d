"""What moves a run's dates or ends it: lost time, a bounced mail, and the end of offers."""
