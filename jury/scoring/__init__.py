"""Values: criteria and scores, recusal, eligibility and the tie-break order."""
