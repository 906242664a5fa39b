"""What is said of each mouth, and where the direction of flow is worth a look."""

from __future__ import annotations

import numpy as np

from ..findings import Findings
from ..forest import Forest
from ..lines import Array
from .direction import FIRM, STATED
from .evidence import Signs
from .loops import Opened
from .mouths import Mouths

_GUESSED = "The network's shape chose this end, and that is a guess."
_AT_A_HEAD = "By the direction of the lines this outlet is at a stream's head. It was believed."
_REMEDY = " If it is wrong, give outlets."


def mouth_verdicts(signs: Signs, mouths: Mouths, given: Array, at_end: Array, others: Array) -> tuple[Array, Array]:
    """Give, by node, what decided that it is a mouth, and why that may be wrong."""
    directions, piece = signs.directions, signs.network.piece
    trust = directions.trust[piece]
    basis = mouths.basis[piece]
    doubt = np.where((mouths.doubt == "") & mouths.guessed, _GUESSED, mouths.doubt)[piece]
    basis[others], doubt[others] = np.where(trust[others] == STATED, "stated direction", "drawn direction"), ""
    basis[given] = "outlet"
    doubt[given] = np.where(
        np.isin(doubt[given], ("", _GUESSED)), "", "Which side of this outlet is downstream is a guess."
    )
    doubt[at_end] = np.where(_at_a_head(signs, mouths, at_end), _AT_A_HEAD, "")
    return basis, doubt


def _at_a_head(signs: Signs, mouths: Mouths, outlets: Array) -> Array:
    """Tell whether most lines lead away from each outlet, in a piece where they lead to none."""
    network, directions, depth = signs.network, signs.directions, signs.depths[0]
    piece = network.piece[outlets]
    known = np.bincount(network.piece[network.a], network.length * np.where(directions.way, 1, -1), len(depth)) > 0
    led_to = np.isin(piece, piece[directions.sink[outlets]])
    far = depth[outlets] < depth[mouths.node[piece]] - 2
    return np.asarray((directions.trust[piece] >= FIRM) & known[piece] & ~led_to & far)


def record_doubts(
    signs: Signs,
    opened: Opened,
    flows: Array,
    keep: Array,
    root: Array,
    mouths: Array,
    doubt: Array,
    others: Array,
    found: Findings,
) -> None:
    """Record the doubtful mouths, the places where water parts for two, and the streams that were turned round."""
    network, upper, way = signs.network, opened.upper, opened.way
    unsure = mouths[~np.isin(doubt[mouths], ("", _GUESSED))]
    found.add(
        "uncertain outlet", network.lines.point(network.place[unsure]), (text + _REMEDY for text in doubt[unsure])
    )
    other_root = np.where(way[upper] >= 0, root[way[upper]], upper)
    parts = keep & (root != other_root) & (np.isin(root, others) | np.isin(other_root, others))
    found.add(
        "divided flow",
        network.lines.point(network.place[np.unique(upper[parts])]),
        "Water leaves here for two mouths. What lies above is counted with one of them: check barriers on both ways.",
    )
    stated = (signs.directions.trust == STATED)[network.piece[upper]]
    turned = keep & stated & ~signs.artificial & (flows == np.where(upper == network.a, -1, 1))
    lowest = turned & ~Forest(way[opened.lower]).below(turned, False)
    found.add(
        "turned round",
        network.lines.point(network.place[np.unique(opened.lower[lowest])]),
        "A line is said to flow away from here, to a dead end. It is taken as a tributary that flows in.",
    )
