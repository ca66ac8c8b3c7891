"""Notebook 4: Exact and asymptotic MISE."""
