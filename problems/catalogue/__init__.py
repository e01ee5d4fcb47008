"""The built-in problems. Every module here is imported to fill the registry."""
