"""Markets for energy, reserve and other products."""
