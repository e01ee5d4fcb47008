"""The example that `bench init` writes."""
