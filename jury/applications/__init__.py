"""What the call asks of applicants, and how the jury follows and reads their applications."""
