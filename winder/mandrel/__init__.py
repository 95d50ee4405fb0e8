"""What holds the bars: the axis, the spacers and their outlines, the spine and the stops."""
