"""Every rule that the verdict rests on. Each gives a `Requirement`, with its working."""
