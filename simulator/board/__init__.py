"""What all virtual boards share: bytes in, bytes and motor steps out, and no I/O of their own."""
