"""`phdgrants demo`: invented campaigns, on which one person plays every role."""
