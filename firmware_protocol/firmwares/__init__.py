"""A module for each firmware."""
