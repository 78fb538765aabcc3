"""Draws the output of ActiveFlux. The commands are scripts/plot and active-flux-plot."""
