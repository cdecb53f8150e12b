"""What a roof's report says in words."""

from ....catalogue.text import Phrase, Text
from ....engine.roof.loads import zone_scales
from ....engine.roof.model import Pattern, Roof
from ....engine.roof.patterns import NAMES
from ....engine.standards.en1991.snow import KN_M2, METRE
from ..job import Brief

TOO_LONG = Text(
    "Every layout has a piece longer than the longest allowed bar, {longest:g} mm, and a piece is "
    "spliced only at a joint. Lower the pitch, shorten the span, or allow longer sections such as "
    "glulam."
)
POST_TOO_LONG = Text(
    "This monopitch truss rises {rise:.0f} mm, and its post has no joint at which to be spliced. "
    "The longest allowed bar is {longest:g} mm. Lower the pitch, shorten the span, or allow longer "
    'timber, as with `sections = ["gl24h-90x*"]` under `[allow]`.'
)
NO_PRODUCT = Text("At some joint no allowed fastener and panel fit the members. Allow others.")
HELP = Text(
    "No truss that was tried passes. Closer trusses, wider wall plates, a pitch nearer 30° or "
    "shorter eaves would help."
)
BRACE_FIRST = Text(
    "The trusses stand only with every runner and diagonal in place: battens alone do not keep "
    "them from buckling together."
)
GABLES = Text(
    "The wind on the gables, and the bracing of the walls, are not checked. The roof's braces hold "
    "only its trusses."
)
TALL = Text(
    "Each truss is {height:.1f} m high, which is too much for a lorry. Assemble it on site, and "
    "plan its turning and lifting: flat, it bears very little."
)
NOT_CHECKED = (
    Text(
        "Durability, and loads while lifting and erecting, besides the handling force on each "
        "joint."
    ),
    Text("The anchors, the wall plates and the walls; the battens and the covering."),
    Text("The stiffness of the bracing, and the blocks that take the ends of its diagonals."),
    Text(
        "Snow that drifts against a taller building or a chimney, openings, storage in the loft, "
        "fire and earthquake."
    ),
)


def search_space(pattern: Pattern | None) -> Text:
    patterns = NAMES[pattern] if pattern else Text("king post, Fink, Howe, fan and double W")
    return Text(
        "Patterns: {patterns}. The search moves their nodes and splices, and chooses braces, "
        "sections of one thickness, and one fastener and one panel for all the gussets. It is "
        "local and proves nothing."
    ).format(patterns=patterns)


def brief(roof: Roof) -> Brief:
    subject = Text("A duopitch roof of {span:g} m span, at {pitch:g}°")
    if roof.shape == "monopitch":
        subject = Text("A monopitch roof of {span:g} m span, at {pitch:g}°")
    loads = roof.loads
    return Brief(
        subject=subject.format(span=roof.span / METRE, pitch=roof.pitch),
        requirements=[
            Text("Trusses: {count}, {spacing:g} mm apart, over a length of {length:g} m.").format(
                count=roof.count, spacing=roof.spacing, length=round(roof.length / METRE, 2)
            ),
            Text(
                "Covering {covering:.2f} kN/m², ceiling {ceiling:.2f} kN/m², snow {snow:.2f} "
                "kN/m², peak wind pressure {wind:.2f} kN/m²."
            ).format(
                covering=loads.covering.heaviest / KN_M2,
                ceiling=loads.ceiling / KN_M2,
                snow=loads.snow / KN_M2,
                wind=loads.q_p / KN_M2,
            ),
        ],
        covers=Text(
            "Every truss and brace, in whole bars, sheets and boxes, with the labour of cutting "
            "and nailing. It leaves out lifting, anchors, wall plates, battens and the covering."
        ),
        area=roof.span * roof.length,
    )


def assumptions(roof: Roof) -> list[Phrase]:
    across, along = zone_scales(roof)
    covering = roof.loads.covering
    lighter = Text(
        "The cases of wind with c_pi = +0.2 also take off the difference between the heaviest "
        "covering and the lightest."
    )
    return [
        Text(
            "The building is closed and stands on flat ground. Every truss is designed as the "
            "worst placed, with a whole spacing of roof. The wind's zones have e = {across:.1f} m "
            "across the ridge and {along:.1f} m along it."
        ).format(across=across / METRE, along=along / METRE),
        *[lighter] * (covering.lightest < covering.heaviest),
        Text(
            "Battens or purlins at most {battens:g} mm apart are nailed to every rafter. With the "
            "diagonals, they hold it sideways every {free:g} mm."
        ).format(battens=covering.batten_spacing, free=max(covering.batten_spacing, roof.spacing)),
        Text("A person stands anywhere on the rafters or the tie, but never with snow or wind."),
        Text(
            "The site's figures come from public summaries of the national annexes. Confirm them "
            "against the annexes themselves."
        ),
        Text("Bars, sheets and boxes are bought whole, and offcuts have no value."),
    ]
