"""Drafting a design from a DXF elevation, a mesh of the beam or an IFC model."""
