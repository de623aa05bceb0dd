"""Moves a model's answer to the measurements. It lies under all the steps, and knows none of them.

A step hands a `Corrector` its model as a function, and its measurements. `evidence` picks the rows, and
`posterior` learns from those that are no `misreads` or outliers.
"""
