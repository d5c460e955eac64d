"""Topics, supervisors, students and their rankings, as the jury enters them."""
