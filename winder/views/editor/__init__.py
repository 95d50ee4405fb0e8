"""The design page. The server keeps files and drafts; worker processes do all the reckoning."""
