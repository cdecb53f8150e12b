"""Part numbers: pieces that are cut and drilled alike, or as mirror images, share one."""

from dataclasses import dataclass

import numpy as np

from ....catalogue.text import Text, both, join
from ....engine.challenge.built import Built
from ....engine.challenge.rules import Flags, Indices
from ...report.presentation import Grid


def on_panel_face(built: Built) -> Flags:
    """The passes of screws through the face of a piece of OSB, which its own drawing locates."""
    return np.asarray(built.solids.is_panel[built.fixings.piece] & (built.fixings.side == 1))


@dataclass(frozen=True)
class Marks:
    built: Built
    number: Indices
    """Of each piece, from 1."""

    @classmethod
    def of(cls, built: Built) -> "Marks":
        solids, fixings = built.solids, built.fixings
        known: dict[object, int] = {}
        number = np.zeros(len(solids.names), dtype=np.intp)
        for piece in np.lexsort(np.round(solids.centre[:, [2, 0]].T)):
            own = fixings.piece == piece
            holes = np.column_stack(
                [fixings.point[own, 0], fixings.across[own], fixings.side[own]]
            ).round()
            # Turned end for end, turned over or mirrored, it is the same part.
            pattern = min(
                tuple(sorted(map(tuple, (holes * flip + 0.0).tolist())))
                for flip in ((1, 1, 1), (-1, 1, 1), (1, -1, 1), (-1, -1, 1))
            )
            key = solids.stock[piece].sku, tuple((2 * solids.half[piece]).round()), pattern
            number[piece] = known.setdefault(key, len(known) + 1)
        return cls(built, number)

    def label(self, piece: int) -> str:
        return f"P{self.number[piece]}"

    def drawing_name(self, piece: int) -> str:
        """Of a piece of OSB."""
        return f"gusset-{self.label(piece)}"

    def listed(self, pieces: "list[int] | Indices") -> str:
        """Such as `P1, 2 × P4`."""
        numbers, counts = np.unique(self.number[pieces], return_counts=True)
        return ", ".join(
            f"{c} × " * (c > 1) + f"P{n}" for n, c in zip(numbers, counts.tolist(), strict=True)
        )

    def section(self, piece: int) -> Text:
        row, (_, width, thickness) = (
            self.built.solids.stock[piece],
            2 * self.built.solids.half[piece],
        )
        return both("{label} {t:g} × {w:g}", label=row.label or row.sku, t=thickness, w=width)

    def parts_list(self) -> Grid:
        solids, rows = self.built.solids, []
        for number in range(1, self.number.max() + 1):
            pieces = np.flatnonzero(self.number == number)
            first = int(pieces[0])
            rows.append(
                (
                    self.label(first),
                    len(pieces),
                    self.section(first),
                    round(2 * solids.half[first, 0]),
                    self._holes(first),
                    ", ".join(solids.names[piece] for piece in pieces),
                )
            )
        return Grid(
            Text("Parts, and where their screws go"),
            (
                Text("Part"),
                Text("Quantity", context="count"),
                "Section",
                Text("Length (mm)"),
                Text("Screws from end A (mm)"),
                Text("Names"),
            ),
            rows,
            Text(
                "End A is the end nearer the back, the floor or −y, whichever way the piece mostly "
                "runs. Each figure is followed by the part met there. Screws are in the middle of "
                "a face, unless an offset and its direction are given in brackets. Left and right "
                "parts are mirror images: the figures are those of the first one named."
            ),
        )

    def _holes(self, piece: int) -> Text:
        solids, fixings = self.built.solids, self.built.fixings
        if solids.is_panel[piece] and on_panel_face(self.built)[fixings.piece == piece].all():
            return Text("See the drawing {name}").format(name=self.drawing_name(piece))
        grain = solids.axes[piece, 0]
        forwards = np.sign(grain[np.abs(grain).argmax()])
        holes: dict[str, list[str]] = {}
        own = np.flatnonzero(fixings.piece == piece)
        for index in own[np.argsort(forwards * fixings.point[own, 0])]:
            other = int(fixings.piece[index - 1 if fixings.is_last[index] else index + 1])
            place = f"{solids.half[piece, 0] + forwards * fixings.point[index, 0]:.0f}"
            if abs(fixings.across[index]) >= 0.5:
                offset = fixings.across[index] * solids.axes[piece, fixings.side[index]]
                axis = int(np.abs(offset).argmax())
                way = "−+"[int(offset[axis] > 0)] + "xyz"[axis]
                place += f" ({abs(fixings.across[index]):.0f} {way})"
            holes.setdefault(solids.names[other], []).append(place)
        label = {name: self.label(solids.names.index(name)) for name in holes}
        return join(
            tuple(f"{', '.join(places)} → {label[name]}" for name, places in holes.items()), " · "
        )

    def setting_out(self) -> Grid:
        design = self.built.design

        def point(values: tuple[float, ...]) -> str:
            return " ; ".join(str(round(value)) for value in values)

        return Grid(
            Text("Setting out"),
            (
                Text("Part"),
                Text("Name"),
                Text("One end of its axis, x ; y ; z (mm)"),
                Text("The other end"),
            ),
            [
                (self.label(i), piece.name, point(piece.start), point(piece.end))
                for i, piece in sorted(
                    enumerate(design.pieces), key=lambda each: self.number[each[0]]
                )
            ],
        )
