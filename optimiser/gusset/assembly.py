"""Joining one group from each member, and having the engine judge the layouts that result.

Members join one at a time. A partial layout is dropped once its bound reaches the best score so
far. Where too many remain, a sample is kept, and the least bound among the rest is reported. So no
layout is lost without the bound showing it.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...engine.arrays import Array
from ...engine.checks import TOLERANCE
from ...engine.geometry import SIDES, axes_at, norm, ring, written
from ...engine.gusset import verify
from ...engine.gusset.analysis import Layouts
from ...engine.gusset.groups import Groups, in_equilibrium
from ...engine.gusset.model import Design
from ...engine.gusset.patterns import Indices
from ...engine.gusset.tolerance import MISPLACED_UTILISATION
from .bounds import Choice
from .sites import back_offset

_BATCH = 10
"""Panels that the engine judges at once."""


@dataclass(frozen=True)
class Partial:
    """Layouts with a group in some members. The last axis of every array is the layout.

    A moment left on the gussets twists them by itself over the sum of the groups' `stiffness`.
    The fasteners hold only if that twist is from `least` to `most`. These two, and `moment`, the
    groups' own part in what is left, are by coupled load case.
    """

    chosen: Indices
    count: Indices
    box: Array
    stiffness: Array
    moment: Array
    least: Array
    most: Array

    def __len__(self) -> int:
        return len(self.count)

    def joined(self, own: Indices, other: "Partial", new: Indices) -> "Partial":
        return Partial(
            np.vstack([self.chosen[:, own], other.chosen[:, new]]),
            self.count[own] + other.count[new],
            np.maximum(self.box[:, own], other.box[:, new]),
            self.stiffness[own] + other.stiffness[new],
            self.moment[:, own] + other.moment[:, new],
            np.maximum(self.least[:, own], other.least[:, new]),
            np.minimum(self.most[:, own], other.most[:, new]),
        )

    def balanced(self, own: Indices, other: "Partial", new: Indices) -> Indices:
        """Which of these pairs, that complete a layout, can carry the moment left over."""
        kept, stiffness = np.arange(len(own)), self.stiffness[own] + other.stiffness[new]
        for case in range(len(self.moment)):
            twist = (self.moment[case].take(own) + other.moment[case].take(new)) / stiffness
            least = np.maximum(self.least[case].take(own), other.least[case].take(new))
            most = np.minimum(self.most[case].take(own), other.most[case].take(new))
            holds = np.flatnonzero((least <= twist) & (twist <= most))
            kept, own, new, stiffness = kept[holds], own[holds], new[holds], stiffness[holds]
        return kept


@dataclass(frozen=True)
class Finding:
    score: float
    design: Design
    chosen: tuple[int, ...]
    """For each leading member, the place of its group among its candidates."""


class Assembly:
    """One attempt on one `Choice`, for a design that scores below `limit`."""

    def __init__(self, choice: Choice, limit: float, width: int, deadline: float) -> None:
        self.deadline = deadline
        self.choice, self.cache, self.limit, self.width = choice, choice.cache, limit, width
        self.product, self.cap = choice.option.product, choice.goal.cap
        self.found: Finding | None = None
        self.unexplored = math.inf
        """The least score of whatever was set aside."""
        self.overload = math.inf
        """The least by which a panel that was tried passes its cap, as a ratio."""

    def run(self) -> "Assembly":
        pools = self.choice.promising(self.limit)
        if all(len(pool) for pool, _ in pools):
            self._judge(*self._combine(pools))
        return self

    def _combine(self, pools: list[tuple[Indices, Array]]) -> tuple[Indices, Indices, Array]:
        """The layouts that pass the sieve: the groups of each, their count and their box."""
        choice, tables = self.choice, self.choice.tables
        # Members that are cut to the joint fix the panel, and one that runs on then fits within it.
        order = sorted(
            range(len(pools)), key=lambda p: (tables[p].site.member.runs_on, len(pools[p][0]))
        )
        size = (3 if len(order) > 1 else 10) * self.width
        parts = [self._part(p, pools[p][0][self._select(pools[p][1], size)]) for p in order]
        layouts = parts[0]
        for step, part in enumerate(parts[1:], start=2):
            rest = parts[step:]
            count = layouts.count[:, None] + part.count + sum(p.count.min() for p in rest)
            box = np.max([choice.frame.core, *(p.box.min(axis=1) for p in rest)], axis=0)
            box = np.maximum(layouts.box, box[:, None]).astype(np.float64)
            if rest or not len(part.moment):
                scores = choice.score(count, np.maximum(box[:, :, None], part.box[:, None])).ravel()
                own, new = np.divmod(self._select(scores, 2 * self.width), len(part))
                self.cache.work += 300 + 0.04 * count.size
            else:
                own, new = self._sieve(layouts, part)
                scores = choice.score(count[own, new], np.maximum(box[:, own], part.box[:, new]))
                kept = self._select(scores, 2 * self.width)
                own, new = own[kept], new[kept]
            layouts = layouts.joined(own, part, new)
            if not len(layouts):
                return np.zeros((len(order), 0), dtype=np.intp), layouts.count, layouts.box
        return layouts.chosen[np.argsort(order)], layouts.count, layouts.box

    def _sieve(self, layouts: Partial, part: Partial) -> tuple[Indices, Indices]:
        """To begin with, the two must be able to put opposite moments on the panel in one case."""
        low, high = (
            layouts.stiffness * t[0] - layouts.moment[0] for t in (layouts.least, layouts.most)
        )
        lowest, highest = (part.moment[0] - part.stiffness * t[0] for t in (part.most, part.least))
        own, new = np.nonzero((low[:, None] <= highest) & (lowest <= high[:, None]))
        kept = layouts.balanced(own, part, new)
        self.cache.work += 25 * len(part.moment) + 0.004 * len(low) * len(part) + 0.03 * len(own)
        self.cache.work += (0.1 + 0.015 * len(part.moment)) * len(kept)
        return own[kept], new[kept]

    def _part(self, place: int, pool: Indices) -> Partial:
        table, coupled = self.choice.tables[place], self.cache.coupled
        known = pool[None], table.count[pool], table.boxes(self.choice.frame)[:, pool]
        if coupled is None:
            return Partial(*known, np.zeros(len(pool)), *np.zeros((3, 0, len(pool))))
        own, *images = table.groups(coupled, self.product, pool)
        low, high = table.moment_range(own, self.cap)
        least, most = ((own.moment - limit).T / own.stiffness for limit in (high, low))
        moment = np.sum([groups.origin_moment.T for groups in (own, *images)], axis=0)
        self.cache.work += 500 + 0.15 * moment.size
        return Partial(*known, own.stiffness * (1 + len(images)), moment, least, most)

    def _select(self, scores: Array, count: int) -> Indices:
        """The lowest, and a sample of the rest, since the lowest may all share one flaw."""
        usable = np.flatnonzero(scores < self.limit)
        if len(usable) > 40 * count:
            cut = np.partition(scores[usable], count)[count]
            rest = usable[scores[usable] >= cut]
            usable = np.append(usable[scores[usable] < cut], _evenly(rest, 20 * count))
            self.unexplored = min(self.unexplored, float(cut))
        # Equal scores are shuffled, so that a sample of them does not all come from one pattern.
        usable = usable[np.lexsort((usable * _GOLDEN % 1, scores[usable]))]
        if len(usable) <= count:
            return usable
        best = count // 2
        self.unexplored = min(self.unexplored, float(scores[usable[best]]))
        thinning = np.linspace(0, 1, count - best) ** 3 * (len(usable) - count)
        return usable[np.arange(count) + np.append(np.zeros(best), thinning).astype(np.intp)]

    def _judge(self, chosen: Indices, count: Indices, box: Array) -> None:
        """Each layout's groups first, then its tightest panel, then larger ones."""
        choice, frame = self.choice, self.choice.frame
        if not len(count):
            return
        parts = (
            t.groups(self.cache.judged, self.product, own)
            for t, own in zip(choice.tables, chosen, strict=True)
        )
        groups = sorted((each for part in parts for each in part), key=lambda each: each.index)
        used, refusals = self._group_usage(groups), self.cache.refusals
        sizes = frame.enlarged(*frame.sizes(box, choice.panel, self.cap))
        areas = frame.area(*sizes, choice.panel)
        scores = np.where(np.isfinite(used)[:, None], choice.priced(count[:, None], areas), np.inf)
        # A larger panel that the outer faces cut back to the same size is not tried twice.
        scores[:, 1:][(np.diff(sizes[0]) == 0) & (np.diff(sizes[1]) == 0)] = np.inf
        # The best utilisation that each enlargement has given any layout tells which are of use.
        seen = np.full(scores.shape[1], np.inf)
        for turn in range(max(self.width // 25, 2)):
            waiting = np.flatnonzero(scores < self.limit)
            if not len(waiting) or (self.found and time.monotonic() > self.deadline):
                break
            promise = (scores * _doubts(seen, frame.growths) + 1e-3 * used[:, None]).ravel()
            waiting = waiting[np.argsort(promise[waiting], kind="stable")]
            if turn == 1 and not self.found:  # Try the best layout on panels of many sizes.
                first = waiting[0] // scores.shape[1] * scores.shape[1]
                probes = first + _probes(frame.growths)
                waiting = np.append(probes[scores.ravel()[probes] < self.limit], waiting)
                waiting = waiting[np.sort(np.unique(waiting, return_index=True)[1])]
            elif turn % 2 and not self.found:  # The cheapest may all share a flaw.
                waiting = _evenly(waiting[: 40 * self.width], _BATCH)
            picked = waiting[:_BATCH][np.argsort(scores.ravel()[waiting[:_BATCH]], kind="stable")]
            layout, size = np.divmod(picked, scores.shape[1])
            outlines = frame.outlines(
                box[:, layout], sizes[0][layout, size], sizes[1][layout, size]
            )
            some = in_equilibrium([each.of(layout) for each in groups])
            ratios, settled = self._try_panels(
                some, *outlines, scores[layout, size], chosen[:, layout]
            )
            if self.cache.refusals and not refusals and not self.found:
                self._judge(chosen, count, box)  # Start again, with the shifts tried first.
                return
            scores[layout[settled], size[settled]] = np.inf
            np.minimum.at(seen, size, ratios / self.cap)
            self.overload = min(self.overload, float(seen.min()))
        self.unexplored = min(self.unexplored, float(scores.min()))

    def _group_usage(self, groups: Sequence[Groups]) -> Array:
        """By layout. It is infinite where a group fails, as drawn or with its fasteners astray."""
        used, alive = np.zeros(len(groups[0])), np.arange(len(groups[0]))
        for moved, cap in self._misplacements():
            some = in_equilibrium([moved(each.of(alive)) for each in groups])
            ratios = verify.usage(
                (c for each in some for c in verify.group_checks(each)), len(alive)
            )
            self.cache.work += len(groups) * (900 + 0.25 * len(alive) * len(some[0].joint.cases))
            holds = ratios <= cap * (1 + TOLERANCE)
            used[alive] = np.where(holds, np.maximum(used[alive], ratios), np.inf)
            alive = alive[holds]
            if not len(alive):
                break
        return used

    def _misplacements(self) -> Iterator[tuple[Callable[[Groups], Groups], float]]:
        """Some of the errors that a design must survive, each with the utilisation allowed.

        Trying them here, on many layouts at once, is quicker than having the engine refuse one
        design after another. Shifts are tried only on a joint where it has done so.
        """
        yield (lambda groups: groups), self.cap
        slack, back = self.cache.space.slack, self._back_offset
        if slack and self.cap <= 1:
            yield partial(_shortened, slack=slack), MISPLACED_UTILISATION
        if self.cache.refusals and self.cap <= 1:
            yield partial(_shifted, shift=np.array([back, 0])), self.cap
            for shift in slack * SIDES if slack else ():
                behind = shift + np.array([back * (shift[0] >= 0), 0])
                yield partial(_shifted, shift=behind), MISPLACED_UTILISATION

    @property
    def _back_offset(self) -> float:
        """The back face is offset only where the points would reach past each other."""
        fastener, panel = self.product.fastener, self.product.panel
        overlap = 2 * (fastener.length - panel.thickness) > self.cache.given.thickness
        return back_offset(self.cache.space, fastener.diameter) * overlap

    def _try_panels(
        self,
        groups: Sequence[Groups],
        outlines: Array,
        angles: Array,
        scores: Array,
        chosen: Indices,
    ) -> tuple[Array, NDArray[np.bool_]]:
        """Each one's utilisation with its better face grain, and whether it has been settled."""
        cache, count = self.cache, len(outlines)
        grains: list[Array | None] = [None, *[angles, angles + 90] * cache.space.fix_face_grain]
        layouts = Layouts(groups, outlines, grains[0])
        used = np.array(
            [verify.usage(verify.panel_checks(layouts.with_grain(g)), count) for g in grains]
        )
        fasteners = sum(int(each.count.max()) for each in groups)
        cache.work += (
            1500 + 500 * len(groups) + count * len(layouts.joint.cases) * (4 + 0.1 * fasteners)
        )
        settled, tries = np.ones(count, dtype=bool), 0
        for one in np.flatnonzero(used.min(axis=0) <= self.cap * (1 + TOLERANCE)).tolist():
            if scores[one] >= self.limit or tries > self.width // 75:
                settled[one] = False
                continue
            # A free face grain is easier to saw, so it comes first wherever it may hold.
            ways = dict.fromkeys(
                [0] * bool(used[0, one] <= self.cap) + [int(used[:, one].argmin())]
            )
            designs = (self._design(groups, outlines, one, grains[way]) for way in ways)
            design, tries = (
                next((d for d in designs if cache.accepts(d, self.cap)), None),
                tries + 1,
            )
            if design is None:
                cache.refusals += 1
            else:
                places = tuple(chosen[:, one].tolist())
                self.found, self.limit = (
                    Finding(float(scores[one]), design, places),
                    scores[one] - 1e-6,
                )
        return used.min(axis=0), settled

    def _design(
        self, groups: Sequence[Groups], outlines: Array, one: int, grains: Array | None
    ) -> Design:
        cache, product, back = self.cache, self.product, self.cache.back
        grain = None
        if grains is not None:
            x, y = axes_at(grains[one])[0] @ back
            grain = round(math.degrees(math.atan2(y, x)), 3) % 180
        return Design(
            product,
            written(ring(written(outlines[one] @ back))),
            tuple(written(each.points[one, : each.count[one]] @ back) for each in groups),
            face_grain=grain,
            back_offset=self._back_offset,
            fitted=cache.given.fitted,
        )


_GOLDEN = (math.sqrt(5) - 1) / 2
"""A stride of this share of a range never falls in step with a grid of choices."""


def _evenly(indices: Indices, count: int) -> Indices:
    if len(indices) <= count:
        return indices
    places: Indices = np.unique((np.arange(count) * _GOLDEN % 1 * len(indices)).astype(np.intp))
    return indices[places]


def _probes(growths: Array) -> Indices:
    """The first few enlargements of the width alone, of the length alone, and of both."""
    ways = growths[0] == 0, growths[1] == 0, growths[0] == growths[1]
    picks = zip(ways, ([1, 2, 4], [1, 2, 4], [1, 3, 5, 6]), strict=True)
    return np.concatenate([np.flatnonzero(way).take(steps, mode="clip") for way, steps in picks])


def _doubts(seen: Array, growths: Array) -> Array:
    """What each enlargement's score is multiplied by, in choosing which to try next.

    It is 1 where that enlargement has been seen to hold. One that is untried is taken to do as well
    as the best that it contains, and comes a little later.
    """
    contains = (growths[:, :, None] >= growths[:, None]).all(axis=0)
    likely = np.where(np.isfinite(seen), seen, np.where(contains, seen, np.inf).min(axis=1))
    likely = np.where(np.isfinite(likely), np.clip(likely, 1, 3), 1)
    untried = np.isinf(seen) & (growths.sum(axis=0) > 0)
    return np.asarray(np.where(likely > 1, likely + 0.05, 1) + 0.02 * untried)


def _shifted(groups: Groups, shift: Array) -> Groups:
    """Moved whole, along the grain and across it."""
    centroid = groups.centroid + shift @ groups.member.axes
    known = groups.joint, groups.index, groups.product, groups.patterns, groups.pattern
    return Groups.placed(*known, centroid)


def _shortened(groups: Groups, slack: float) -> Groups:
    """With every fastener moved towards its centroid. Rows keep their n_ef, which allows for it."""
    used, pattern = np.unique(groups.pattern, return_inverse=True)
    arms, count = groups.patterns.arms[used], groups.patterns.count[used]
    arms = arms[:, : count.max()]
    scale = 1 - slack / np.maximum(norm(arms).max(axis=1), slack)
    patterns = replace(groups.patterns, arms=arms * scale[:, None, None], count=count, slack=0.0)
    return replace(groups, patterns=patterns, pattern=pattern)
