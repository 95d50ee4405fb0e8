"""The job folder: its records, formats and migrations, and how it is read and written."""
