"""Every check of a figure, whether it was typed or downloaded."""
