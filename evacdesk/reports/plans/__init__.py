"""Plans on paper: scales, symbols, labels that keep apart, and the plan of a storey."""
