"""From a question to its answer. `engine` walks the path, and imports run one way along it.

1. `query`       reads and validates what was asked, and makes a `Mixture` of it.
2. `inputs`      gathers what a model needs: pure properties, limits, groups, measurements.
3. `entries`     holds the models. `registry` lists them, `choice` picks one, and it fills an `Estimate`.
4. `correction`  moves that estimate to the pair's measurements.
5. `checks`      asks whether the mixture is one liquid at that state.
6. `answers`     gives the result its public shape.

`multicomponent` builds blends from such answers, and `accuracy` scores them.
"""
