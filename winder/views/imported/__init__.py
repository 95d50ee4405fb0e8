"""Pictures of what an import understood."""
