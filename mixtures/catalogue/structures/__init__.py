"""Molecular structures, through RDKit. Web processes use `chemist`, which keeps the rest in a child process."""
