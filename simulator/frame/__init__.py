"""The frame model: how the mandrel bends and twists, and what that does to the tow."""
