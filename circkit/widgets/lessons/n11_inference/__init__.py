"""Notebook 11: How sure are we?"""
