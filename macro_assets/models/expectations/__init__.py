"""Four estimates of inflation expectations, by signal extraction after Cusbert (2017)."""
