"""Step 1, bytes to text: `source` opens and decompresses, and `decoding` decodes."""
