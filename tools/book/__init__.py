"""The parts of tools/build_book.py."""
