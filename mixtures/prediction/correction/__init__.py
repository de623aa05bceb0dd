"""Moves a model's answer to the measurements. It lies under all the steps, and knows none of them.

A step hands a `Corrector` its model as a function, and its measurements. `evidence` picks the rows,
`misreads` finds the series that were read wrongly, and `posterior` learns from the rest.
"""
