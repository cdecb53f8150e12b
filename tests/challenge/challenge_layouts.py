"""A layout of the first scheme for a site, for tests of what is made from one."""

import numpy as np

from timberopt.optimiser.challenge.layouts import Layout
from timberopt.optimiser.challenge.schemes import schemes


def laid_out(kit, generations=40):
    site = kit.problem.site
    layout = Layout(
        kit, next(schemes(kit, site.highest_mark, site.ruler)), np.random.default_rng(0)
    )
    layout.evolve(generations)
    layout.reweb()
    layout.evolve(generations)
    return layout
