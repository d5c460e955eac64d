"""The jury's side of answers in advance: who has given one, inviting them, and recording one."""
