"""A joint's mirror lines, and the standard pose in which it is searched."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...engine.arrays import Array
from ...engine.geometry import axes_at, norm
from ...engine.gusset.model import Joint

_ALIKE = 0.005
"""Forces that differ by less than this share of the largest are taken as mirror images."""
_SAME_REACH = 1.0
"""In mm. The two halves of a truss differ by the rounding of their nodes."""
_NEWTONS_A_RADIAN = 1e6
"""About what a rotation puts on a group, so that it can be compared with forces."""


def posed(joint: Joint) -> tuple[Joint, Array]:
    """The joint with its first member along +x and a set handedness, and the way back.

    Searching that one makes a turned or mirrored joint cost the same. A point p of the posed
    joint is `p @ back` in the given one.
    """
    first = joint.members[0]
    leans = [member.axes[0] @ first.axes[1] for member in joint.members]
    own = slice(len(joint.load_cases))
    clues = [*leans, *(joint.forces[:, own] @ first.axes[1]).ravel(), *joint.moments.ravel()]
    hand = next((float(np.sign(clue)) for clue in clues if abs(clue) > 1e-6), 1.0)
    back = first.axes * [[1.0], [hand]]
    members = tuple(
        replace(member, angle=round(hand * (member.angle - first.angle), 9) % 360)
        for member in joint.members
    )
    cases = []
    for case in joint.load_cases:
        loads = [
            replace(
                load,
                force=tuple(np.round(back @ load.force, 6) + 0.0),
                moment=hand * load.moment,
                rotation=hand * load.rotation,
            )
            for load in case.loads
        ]
        cases.append(replace(case, loads=tuple(loads)))
    return replace(joint, members=members, load_cases=tuple(cases)), back


@dataclass(frozen=True, eq=False)
class Mirror:
    """A line through the origin at `angle`, and the member that each member is reflected onto."""

    angle: float
    images: tuple[int, ...]

    @property
    def matrix(self) -> Array:
        axes = axes_at(self.angle)
        reflection: Array = axes.T @ (axes * [[1.0], [-1.0]])
        return reflection

    @property
    def swaps(self) -> bool:
        return self.images != tuple(range(len(self.images)))


def shape_mirrors(joint: Joint) -> Iterator[Mirror]:
    """The lines about which the timber is symmetric."""
    first = joint.members[0]
    angles = [(first.angle + member.angle) / 2 for member in joint.members]
    for angle in angles + [first.angle + 90] * first.through:
        matrix = Mirror(angle, ()).matrix
        images = [
            other
            for member, shape in zip(joint.members, joint.shapes, strict=True)
            for other, twin in enumerate(joint.members)
            if twin.grade == member.grade
            and abs((twin.reach or 0) - (member.reach or 0)) <= _SAME_REACH
            and _coincide(shape.corners @ matrix, joint.shapes[other].corners)
        ]
        if len(images) == len(joint.members):
            yield Mirror(angle, tuple(images))


def mirrors(joint: Joint) -> list[Mirror]:
    """Those about which the load cases are symmetric too. One at most exchanges members."""
    found = [mirror for mirror in shape_mirrors(joint) if _loads_match(joint, mirror)]
    swapping = [mirror for mirror in found if mirror.swaps]
    return swapping[:1] + [mirror for mirror in found if not mirror.swaps]


def _coincide(corners: Array, others: Array) -> bool:
    """Within half a millimetre, and within the rounding of an angle further out."""
    gaps = norm(corners[:, None] - others).min(axis=1)
    return len(corners) == len(others) and bool((gaps <= 0.5 + 5e-4 * norm(corners)).all())


def _loads_match(joint: Joint, mirror: Mirror) -> bool:
    """Whether the image of each load case is one of the load cases."""
    own, images = slice(len(joint.load_cases)), list(mirror.images)
    forces = joint.forces[:, own]
    moments = joint.moments[:, own, None] / max(member.depth for member in joint.members)
    moments = moments + _NEWTONS_A_RADIAN * joint.rotations[:, own, None]
    loads = np.hstack([*np.concatenate([forces, moments], axis=-1)])
    reflected = np.hstack([*np.concatenate([forces @ mirror.matrix, -moments], axis=-1)[images]])
    alike = np.abs(loads[:, None] - reflected).max(axis=-1) <= _ALIKE * np.abs(loads).max() + 1e-6
    k_mod = joint.k_mod("timber")[own]
    return bool((alike & (k_mod[:, None] == k_mod)).any(axis=1).all())
