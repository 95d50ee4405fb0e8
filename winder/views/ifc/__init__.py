"""The cage as an IFC4 model."""
