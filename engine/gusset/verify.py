"""Every check of a gusset joint."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..arrays import Array
from ..checks import TOLERANCE, Check, worst_of_each
from .analysis import Layouts
from .groups import Groups
from .model import Design, Joint
from .rules import block_shear, distances, fasteners, panel, products, timber


def group_checks(groups: Groups) -> Iterator[Check]:
    """The resistances that depend on one member's fasteners, and not on the panel's outline."""
    yield from fasteners.checks(groups)
    yield from timber.checks(groups)
    yield from block_shear.checks(groups)
    yield from panel.group_checks(groups)


def panel_checks(layouts: Layouts) -> Iterator[Check]:
    """The resistances that depend on the outline."""
    yield from panel.checks(layouts)


def layout_checks(layouts: Layouts) -> Iterator[Check]:
    """The checks that need the whole joint, and the distances."""
    yield from panel_checks(layouts)
    yield from distances.checks(layouts)


def usage(checks: Iterable[Check], layouts: int = 1) -> Array:
    """By layout, the largest utilisation of a resistance. It is infinite where a detail fails."""
    used = np.zeros(layouts)
    for check in checks:
        ratios = np.atleast_1d(_ratios(check))
        worst = ratios.reshape(min(len(ratios), layouts), -1).max(axis=1)
        used = np.maximum(
            used, np.where(worst > 1 + TOLERANCE, np.inf, 0) if check.detailing else worst
        )
    return used


def _ratios(check: Check) -> Array:
    """`check.utilisation`, in fewer passes over large arrays where every number is ordinary."""
    if np.min(check.capacity) > 0 and np.isfinite(np.sum(check.demand)):
        return np.asarray(np.divide(check.demand, check.capacity))
    return np.asarray(check.utilisation)


def design_checks(joint: Joint, design: Design) -> Iterator[Check]:
    """Every check of one design, on each face and in each load case."""
    if all(design.groups):
        layouts = Layouts.of(joint, design)
        for groups in layouts.groups:
            yield from group_checks(groups)
        yield from layout_checks(layouts)
    yield from products.design_checks(joint, design)


def check_gusset(joint: Joint, design: Design) -> list[Check]:
    """Each check appears once, for the load case that tries it most."""
    return worst_of_each(design_checks(joint, design))
