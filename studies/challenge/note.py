"""The calculation note: the model, the loads, the forces, and what they rest on."""

import numpy as np

from ...catalogue.text import Phrase, Text
from ...engine.challenge.equilibrium import support_name
from ...engine.challenge.laps import Laps
from ...engine.challenge.loading import climber_weight
from ...engine.challenge.model import Design, Problem
from ...engine.challenge.rules import DESIGN
from ...engine.challenge.verify import Assessment
from ...engine.timber import GRAVITY
from ..presentation import Cell, Grid, Section
from .elevations import utilisation_drawing
from .marks import Marks

NOT_CHECKED = (
    Text(
        "Jumping, a fall onto the structure, vibration, and pulling on it with the hands. The "
        "climber balances on the top foothold without a handhold, and must be roped.",
        "Les sauts, une chute sur la structure, les vibrations et les tractions des mains. Le "
        "grimpeur se tient sans main courante sur la dernière prise, et doit être assuré.",
    ),
    Text(
        "The real timber: one knot can take half the strength of a section this small. Sort it, "
        "and load the structure from the floor before anyone climbs.",
        "Le bois réel : un seul nœud peut ôter la moitié de la résistance d'une si petite "
        "section. Le trier, et charger la structure depuis le sol avant d'y monter.",
    ),
    Text(
        "The structure while it is built and carried, and the twelve hours allowed to build it.",
        "La structure pendant le montage et le transport, et les douze heures de montage.",
    ),
    Text(
        "Local crushing under a foot cut square, an uneven floor, and the roller's own stability "
        "and travel. Team-mates are taken to stand still.",
        "L'écrasement local sous un pied coupé d'équerre, un sol inégal, la stabilité propre du "
        "rouleau et sa course. Les équipiers sont supposés immobiles.",
    ),
)

_MODEL = (
    Text(
        "The structure is analysed as built. Each piece is a beam on its own axis. Each shear "
        "plane of each screw is a spring where it really is, so laps, offsets and splices count. "
        "A lap turns freely about a single screw; it rocks the other ways by prying, which pulls "
        "on the screw. Pieces that touch without a screw pass no force.",
        "La structure est calculée telle que construite. Chaque pièce est une poutre sur son axe. "
        "Chaque plan de cisaillement de chaque vis est un ressort à sa vraie place : "
        "recouvrements, excentrements et entures comptent. Un recouvrement tourne librement "
        "autour d'une vis seule ; dans les autres sens il fait levier et tire sur la vis. Les "
        "pièces qui se touchent sans vis ne transmettent rien.",
    ),
    Text(
        "Supports only push. Forces are of second order, with E_0,05, K_u = 2/3 K_ser and an "
        "initial sway of 1/200; further cases start with the joints out of line by l/400, in each "
        "of the three lowest buckling modes. Each piece is then checked with k_c over the length "
        "between the joints that hold it. The mark and the roller's load use mean stiffness and no "
        "factors.",
        "Les appuis ne font que pousser. Les efforts sont du second ordre, avec E_0,05, "
        "K_u = 2/3 K_ser et un faux aplomb de 1/200 ; d'autres cas désalignent les nœuds de l/400, "
        "selon chacun des trois premiers modes de flambement. Chaque pièce est ensuite vérifiée "
        "avec k_c sur la longueur entre les assemblages qui la tiennent. Le trait et la charge du "
        "rouleau sont calculés avec les raideurs moyennes, sans pondération.",
    ),
)
_PART, _USED = Text("Part", "Repère"), Text("Utilisation", "Taux de travail")


def calculation(found: Assessment, marks: Marks) -> list[Section]:
    title = Text("Calculation note", "Note de calcul")
    if found.members is None:
        return [Section(title=title, paragraphs=_MODEL, grids=[_loads(found)])]
    cases = Text(
        "{n} load cases were analysed to second order. The least critical factor is {factor:.2f}. "
        "The checks below each show the piece or screw that they use most.",
        "{n} cas de charge ont été calculés au second ordre. Le plus petit coefficient critique "
        "vaut {factor:.2f}. Chaque vérification ci-dessous montre la pièce ou la vis qu'elle "
        "sollicite le plus.",
    ).format(n=found.cases, factor=found.critical_factor)
    return [
        Section(
            title=title,
            paragraphs=[*_MODEL, cases],
            drawings=[utilisation_drawing(found)],
            grids=[_loads(found), _supports(found), _members(found, marks), _screws(found, marks)],
        )
    ]


def assumptions(problem: Problem, design: Design) -> list[Phrase]:
    site, climber = problem.site, problem.climber
    roller = Text(
        "The roller is {roller_length:g} long, {roller_width:g} wide and {roller_height:g} mm "
        "high, and gives no force along x. The rules show it only as a drawing: measure it.",
        "Le rouleau mesure {roller_length:g} de long, {roller_width:g} de large et "
        "{roller_height:g} mm de haut, et ne reprend rien selon x. Le règlement n'en donne qu'un "
        "dessin : le mesurer.",
    ).format(**vars(site))
    single = Text(
        "A joint may have a single screw. The contest allows it; Eurocode 5 asks for two.",
        "Un assemblage peut n'avoir qu'une vis. Le concours le permet ; l'Eurocode 5 en veut deux.",
    )
    return [
        Text(
            "The climber weighs {mass:g} kg, has shoulders at {shoulder_height:g} mm and an arm of "
            "{arm:g} mm, steps {max_rise:g} mm up and {max_stride:g} mm in all, and stands up to "
            "{off_centre:g} mm off centre.",
            "Le grimpeur pèse {mass:g} kg, a les épaules à {shoulder_height:g} mm et un bras de "
            "{arm:g} mm, fait des pas de {max_rise:g} mm en hauteur et {max_stride:g} mm en tout, "
            "et se décentre de {off_centre:g} mm au plus.",
        ).format(**vars(climber)),
        *([roller] if design.roller is not None else []),
        Text(
            "Friction is {friction:g}, on the floor and across the roller.",
            "Le frottement vaut {friction:g}, sur le sol et en travers du rouleau.",
        ).format(friction=site.friction),
        Text(
            "The timber is {grade} at its full section, with k_mod = 0.9 and γ_M = 1.3. Neither "
            "screw holes nor the size effect, which outweighs them, are counted.",
            "Le bois est du {grade} en pleine section, avec k_mod = 0,9 et γ_M = 1,3. Ni les "
            "trous de vis ni l'effet d'échelle, qui les compense, ne sont comptés.",
        ).format(grade=problem.store.grade.name),
        Text(
            "Every hole is predrilled. Screws have flush heads of 2 d, a thread over their whole "
            "penetration, and no rope effect. One that carries less than a tenth of its capacity "
            "loads no edge, and under 2 % no end. Splitting is checked for every force.",
            "Tous les trous sont prépercés. Les vis ont une tête affleurante de 2 d, un filet sur "
            "toute leur pénétration, et pas d'effet de corde. Celle qui porte moins du dixième de "
            "sa résistance ne charge aucune rive, et sous 2 % aucun bout. Le fendage est vérifié "
            "pour tous les efforts.",
        ),
        Text(
            "The stiffness of a screw along its axis, and so of a lap that rocks, is an estimate "
            "that no standard gives. It needs tight joints: drive every head home.",
            "La raideur axiale d'une vis, donc celle d'un recouvrement qui bascule, est une "
            "estimation qu'aucune norme ne donne. Elle suppose des joints serrés : visser à fond.",
        ),
        *([single] if problem.min_screws_per_joint < 2 else []),
    ]


def _loads(found: Assessment) -> Grid:
    problem, aboard = found.built.problem, len(found.built.design.ballast)
    weight, either = climber_weight(problem), Text("0.9 or 1.1", "0,9 ou 1,1")
    team = GRAVITY * sum(problem.ballast[:aboard])
    return Grid(
        Text("Loads", "Charges"),
        (Text("Action", "Action"), "N", "STR", "EQU"),
        [
            (Text("Self-weight G", "Poids propre G"), round(GRAVITY * found.mass), 1.35, either),
            (
                Text("Team-mates", "Équipiers"),
                round(team),
                Text("1.5 or 0.9", "1,5 ou 0,9"),
                either,
            ),
            (Text("Climber", "Grimpeur"), round(weight), 1.5, either),
            (
                Text("Sway", "Balancement"),
                round(weight * problem.climber.sway),
                1.5,
                Text("1.1", "1,1"),
            ),
        ],
        Text(
            "The climber stands on each foothold in turn, at its centre and to either side. The "
            "sway force goes to the eight corners of an octagon drawn round its circle. On a "
            "tilted rung, a foot presses near the highest arris.",
            "Le grimpeur se tient tour à tour sur chaque prise, au centre et de chaque côté. La "
            "force de balancement vise les huit sommets d'un octogone circonscrit à son cercle. "
            "Sur un barreau incliné, le pied appuie près de l'arête la plus haute.",
        ),
    )


def _supports(found: Assessment) -> Grid:
    assert found.reactions is not None
    return Grid(
        Text("Vertical reactions", "Réactions verticales"),
        (
            Text("Support", "Appui"),
            Text("Least, EQU (N)", "Minimum, EQU (N)"),
            Text("Largest, STR (N)", "Maximum, STR (N)"),
        ),
        [
            (support_name(found.built, support), round(least), round(largest))
            for support, (least, largest) in enumerate(found.reactions)
        ],
    )


def _members(found: Assessment, marks: Marks) -> Grid:
    members, rows = found.members, []
    assert members is not None
    for number in range(1, marks.number.max() + 1):
        alike = np.flatnonzero(marks.number == number)
        worst = alike[members.utilisation[alike].argmax()]
        rows.append(
            (
                marks.label(worst),
                found.built.solids.names[worst],
                marks.section(worst),
                _whole(members.tension[alike].max()),
                _whole(members.compression[alike].max()),
                _whole(members.moment[alike].max() / 1e3),
                _whole(members.buckling_length[worst]),
                round(float(members.utilisation[worst]), 2),
            )
        )
    columns = (
        _PART,
        Text("Most used", "La plus sollicitée"),
        "Section",
        Text("Tension (N)", "Traction (N)"),
        "Compression (N)",
        "Moment (N·m)",
        Text("Buckling length (mm)", "Longueur de flambement (mm)"),
        _USED,
    )
    return Grid(
        Text("Pieces: largest design forces", "Pièces : efforts de calcul maximaux"), columns, rows
    )


def _screws(found: Assessment, marks: Marks) -> Grid:
    built = found.built
    fixings, laps = built.fixings, Laps.of(built.fixings, built.solids, built.problem.store.grade)
    kinds: dict[tuple[int, int, str], list[int]] = {}
    for plane, (one, other) in enumerate(marks.number[fixings.plane_pieces].tolist()):
        row = fixings.rows[fixings.screw[fixings.planes[plane]]]
        kinds.setdefault((one, other, row.label or row.sku), []).append(plane)
    return Grid(
        Text("Screws", "Vis"),
        (
            Text("From head to tip", "De la tête à la pointe"),
            Text("Screw", "Vis"),
            Text("In all", "En tout"),
            "F_v,Rd (N)",
            "F_ax,Rd (N)",
            "n_ef / n",
            _USED,
        ),
        [
            (
                f"P{one} → P{other}",
                name,
                len(planes),
                round(DESIGN * laps.shear[planes].min()),
                round(DESIGN * laps.pull[planes].min()),
                round(float(1 / laps.row_loss[planes].max()), 2),
                round(
                    float(found.screw_utilisation[fixings.screw[fixings.planes[planes]]].max()), 2
                ),
            )
            for (one, other, name), planes in sorted(kinds.items())
        ],
    )


def _whole(value: float) -> Cell:
    return round(value) if np.isfinite(value) else None
