"""Each firmware's timing and virtual board. `registry` finds them by the dialect's name."""
