"""Reading a beam, its bars and its links from an IFC model."""
