"""Opens, checks and runs scenarios: one, or many on workers."""
