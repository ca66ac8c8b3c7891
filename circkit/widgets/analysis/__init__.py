"""The app: from the user's own file to a figure."""

from .explorer import Analysis

__all__ = ["Analysis"]
