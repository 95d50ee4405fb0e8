"""The structural calculation, as a PDF that is fit to file."""
