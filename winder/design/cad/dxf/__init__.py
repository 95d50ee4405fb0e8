"""A beam from a DXF drawing, as a detailer makes it."""
