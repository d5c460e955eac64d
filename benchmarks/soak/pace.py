"""How long things take in the soak, in seconds, where the product waits for minutes or days."""

TO_ANSWER = 10.0
USUAL_DELIVERY = 1.0
SILENCE = 2.0  # any longer without a pulse is an outage
