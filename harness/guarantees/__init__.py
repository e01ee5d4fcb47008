"""The built-in guarantees. Every module here is imported to fill the registry."""
