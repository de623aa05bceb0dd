"""Equations only: SI units, floats or NumPy arrays in and out, no Django.

docs/glossary.md fixes the argument names, the order of components and the sign of the Soret effect.
"""
