"""The job folder: its records and formats, and how it is read and written."""
