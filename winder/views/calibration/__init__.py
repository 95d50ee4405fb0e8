"""The calibration as the console shows it, and the test piece's shop pack."""
