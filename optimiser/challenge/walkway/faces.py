"""The face of the rails that each link of a first plan is lapped on."""

import numpy as np

from ....engine.arrays import Array
from .statics import WalkwayStatics

BENDS, CROWDING = 0.3, 0.04
"""Beside a twist, the harm of bending a rail sideways, and of two links close together on a
face."""


def faces(statics: WalkwayStatics, layout: int) -> dict[str, int]:
    """The face of the rails for each link, so that their pulls at each node twist it least."""
    links = [n for n, each in enumerate(statics.members) if each.is_link or each.name == "raker"]
    forces, spans = statics.climbed[layout, links], statics.spans[layout]
    single = np.append([statics.makes[make][1] == 1 for make in statics.chosen[layout]], 1)
    arms, rail = np.zeros((len(statics.names), len(links)), complex), statics.rail_at
    leaving = arms.copy()
    for column, link in enumerate(links):
        for node, way in zip(statics.ends[link], (1, -1), strict=True):
            if statics.names[node] != "f":
                turn = way * spans[link] / spans[rail[statics.names[node]]]
                leaving[node, column] = turn / abs(turn)
    # Across its rail a pull twists it. Along it, it only bends it sideways.
    arms = (leaving.imag + 1j * BENDS * leaving.real) * single
    carries = np.array([statics.members[link].name.startswith("stringer") for link in links])
    brought = np.zeros((len(statics.names), len(links), len(statics.path)))
    for case, node in enumerate(statics.path):
        brought[node, :, case] = (
            -0.7 * statics.load[layout] * carries * np.abs(leaving[node]) * single
        )
    moments = arms[..., None] * forces + brought
    # A link that leaves its node near the rail's own line takes much of the face.
    room = np.abs(leaving) / np.maximum(np.abs(leaving.imag), 0.5)
    near = (
        room[:, :, None]
        * room[:, None]
        * (1 + np.maximum((leaving[:, :, None] * leaving[:, None].conj()).real, 0.0) ** 4)
    )

    # The further apart the rakers are, the less a push across the top loads them.
    kink = statics.ends[-2, 0]
    chords = [
        statics.members[n].name.startswith("chord") and kink in statics.ends[n] for n in links
    ]
    inside = np.array([*chords[:-1], -1.0])

    def twist(sides: Array) -> float:
        worst = np.abs(np.einsum("nlc,l->nc", moments, sides)).max(axis=1) / (
            statics.load[layout] + 1
        )
        return float(
            100 * sides @ inside
            + (worst**3).sum()
            + CROWDING * sides @ near.sum(axis=0) @ sides
            + 1.0 * sides @ carries
        )

    rng, found = np.random.default_rng(0), []
    for _ in range(12):
        sides = rng.choice((-1.0, 1.0), len(links))
        for link in list(range(len(links))) * 3:
            turned = np.where(np.arange(len(links)) == link, -sides, sides)
            sides = min((sides, turned), key=twist)
        found.append(sides)
    best = min(found, key=twist)
    return {
        f"side/{statics.members[link].name}": int(side)
        for link, side in zip(links, best, strict=True)
    }
