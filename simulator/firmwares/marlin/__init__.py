"""Marlin 2.1: its timing, its serial protocol and its commands."""
