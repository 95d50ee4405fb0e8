"""What GRBL, grblHAL and FluidNC share. Each states how it differs as a `Variant`."""
