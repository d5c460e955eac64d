"""One page for the jury's meeting: the candidates in order, and how the jurors score."""
