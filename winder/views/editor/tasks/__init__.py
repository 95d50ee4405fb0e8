"""What the workers do. A task reads the jobs folder and never writes, so it may be cut short."""
