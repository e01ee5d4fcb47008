"""The built-in methods. Every module here is imported to fill the registry."""
