"""Where each application stands in the jury's selection: its stages, panels and notices.

The jury decides in `jury.stages` and `jury.assignments`. Offers and interviews read it here.
"""
