"""From a wound test piece and a tape to a measured machine profile. It has no user interface."""
