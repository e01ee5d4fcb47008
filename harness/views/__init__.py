"""Results as people read them: summaries, tables, figures and the report."""
