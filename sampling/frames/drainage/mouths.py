"""Which node is the mouth of each piece of a network: by the coast, the lines' direction, elevation, size or shape."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..lines import Array, greatest, least
from ..network import Network, components
from .direction import FAIR, FIRM, STATED
from .evidence import Signs

_NOISE_M = 3.0  # ends that differ less in elevation may be equally low
_SINK_M = 5.0  # how much lower than every loose end an inner node must be to count as the mouth
_CLEARLY_HIGHER_M = 10.0
# In the score of shape:
_CLEARLY_WORSE = 8.0
_SURE_MARGIN = 2.0
_DRAWN_FAINT, _DRAWN_FAIR = 1.4, 2 * _CLEARLY_WORSE  # for the end to which the lines are drawn
_SLIPS = 2.0  # so many lines in a row may be drawn the wrong way

_WEAK = "The evidence only weakly suggests that the basin drains here."
_AGAINST_ELEVATION = "The lines run to this mouth, but by the elevations another end is much lower."
_AGAINST_SIZE = "The lines run to this mouth, but the stream is much larger at another end."
_AGAINST_SHAPE = "The lines are drawn towards this mouth, but the forks point to another end."
_AGAINST_DRAWING = "Most lines are drawn in one direction, which would put the mouth at another end."


@dataclass(frozen=True)
class Mouths:
    """The mouth of each piece, and what the evidence says of the other nodes."""

    node: Array  # by piece
    basis: Array  # by piece: what decided
    doubt: Array  # by piece: why it may be wrong, or ""
    guessed: Array  # by piece: whether nothing but shape bears it out
    too_high: Array  # by node
    misshapen: Array  # by node


class _Choice:
    """The nodes that may still be each piece's mouth, as one kind of evidence after another narrows them."""

    def __init__(self, signs: Signs, loose: Array) -> None:
        self.signs, self.piece, self.loose = signs, signs.network.piece, loose
        self.possible = np.ones(len(loose), dtype=bool)
        self.verdicts: list[tuple[str, Array]] = []

    def most(self, values: Array) -> Array:
        """Give each node the greatest value in its piece."""
        return greatest(values, self.piece, self.piece.max() + 1)[self.piece]

    def behind(self, values: Array, among: Array) -> Array:
        """Give how far each node's value falls short of the greatest `among` some of its piece."""
        return np.asarray(self.most(np.where(among, values, -np.inf)) - values)

    def keep(self, good: Array, name: str = "") -> None:
        """Rule out the nodes that are not `good`, in each piece where one is left."""
        good = good & self.possible
        self.possible &= good | (np.bincount(self.piece, good) == 0)[self.piece]
        if name:
            self.verdicts.append((name, good))

    def by_elevation(self) -> None:
        """Keep the lowest ends, by each source of elevation in turn."""
        for depth in self.signs.depths[1:]:
            noise = np.minimum(_NOISE_M, 0.1 * (self.most(depth) + self.most(-depth)))
            above = self.behind(depth - _SINK_M * ~self.loose, self.possible)
            self.verdicts.append(("elevation", self.possible & (above <= 1e-6)))
            self.possible &= above <= noise + 1e-6

    def by_size(self) -> None:
        """Keep the ends with the largest stream. If every end is smaller than some stream within, two share a mouth."""
        sizes = [self.signs.at_nodes(np.nan_to_num(size)) for size in self.signs.sizes]
        inner = self.possible & self.signs.network.joint & bool(sizes)
        for size in sizes:
            unknown = self.most((self.loose & (size == 0)).astype(float)) > 0
            inner &= (size == self.most(size)) & (self.behind(size, self.loose) < 0) & ~unknown
        self.keep(self.loose | inner)
        for size in sizes:
            self.keep(inner | (self.behind(size, self.possible & ~inner) == 0), "stream size")

    def best(self, score: Array) -> tuple[Array, Array, Array]:
        """Give each piece's best node, what decided, and its lead in `score`, which is infinite if that did not."""
        network, piece = self.signs.network, self.piece
        score = np.where(self.possible, score.round(6), -np.inf)
        xy = network.lines.point(network.place)
        node = least(piece, -score, xy.real, xy.imag)
        rivals = score.copy()
        rivals[node] = -np.inf
        margin = score[node] - self.most(rivals)[node]
        basis, ends = np.full(len(node), "shape", dtype=object), np.bincount(piece, self.loose)
        for name, best in self.verdicts[::-1]:
            count = np.bincount(piece, best)
            basis[best[node] & (count < ends) & (basis == "shape")] = f"{name} and shape"
            alone = best[node] & (count == 1)
            basis[alone], margin[alone] = name, np.inf
        return node, basis, margin


@dataclass(frozen=True)
class _Lead:
    """Where the lines' direction leads, by node."""

    trust: Array
    loose: Array  # the ends, and the inner nodes at which all water stops
    mouth: Array  # those of them to which it leads
    allowed: Array  # those, and the ends to which it would lead but for a slip
    head: Array  # whether too many lines lead away for it to be a mouth
    bonus: Array  # in the score of shape
    at_end: Array  # whether it leads to ends alone, in the node's piece


def _lead(signs: Signs) -> _Lead:
    directions, is_end, piece = signs.directions, signs.is_end, signs.network.piece
    trust, choice = directions.trust[piece], _Choice(signs, signs.is_end)
    endless = (np.bincount(directions.pool, is_end) == 0)[directions.pool]
    loose = is_end | (directions.sink & endless & (trust >= FAIR))
    sinks = directions.sink & loose & (trust > 0)
    short = choice.behind(signs.depths[0], sinks)  # by how many lines
    mouth = sinks & ((short <= _SLIPS + 0.01) | signs.own_basin)
    at_end = choice.most(1.0 * (mouth & ~is_end & (short <= _SLIPS + 0.01))) == 0
    # One line, such as an unsplit main stem, proves little. And where water stops within a network, its lowest lines
    # have more often been drawn the wrong way than two streams share a mouth.
    allowed = mouth | (is_end & ((short <= 1.01) | ~at_end) & (trust < STATED))
    slips = np.where(is_end & _unforked_from(signs.network, mouth & ~is_end), 0, short)
    bonus = np.where(at_end, np.where(trust >= FAIR, _DRAWN_FAIR, _DRAWN_FAINT) * mouth, -_DRAWN_FAINT * slips)
    head = ~allowed & ((short > _SLIPS + 0.01) | (trust == STATED))
    return _Lead(trust, loose, mouth, allowed, head, bonus, at_end)


def _unforked_from(network: Network, nodes: Array) -> Array:
    """Mark the nodes that lie past no fork from the marked ones. However many lines that is, it may be one slip."""
    if not nodes.any():
        return nodes
    plain = nodes | (network.degree <= 2)
    edges = plain[network.a] & plain[network.b]
    run = components(len(nodes), network.a[edges], network.b[edges])
    return np.isin(run, run[nodes])


def _narrowed(signs: Signs, lead: _Lead | None) -> _Choice:
    """Narrow the nodes by everything but shape."""
    choice = _Choice(signs, lead.loose if lead else signs.is_end)
    if lead:
        choice.keep(lead.mouth & (lead.trust == STATED), "stated direction")
        choice.keep(lead.allowed & (lead.trust == FIRM))
    choice.keep(signs.coast, "coastline")
    if signs.artificial.any():
        natural = signs.at_nodes(1.0 - signs.artificial) > 0
        choice.keep(natural & (choice.most(1.0 * (natural & choice.loose & choice.possible)) > 0))
    choice.by_elevation()
    choice.by_size()
    if lead:
        choice.keep(lead.allowed & (lead.trust == FAIR))
    return choice


def find_mouths(signs: Signs, hints: Array, asked: Array) -> Mouths:
    """Narrow each piece's nodes by their direction, the coast, elevation and stream size, and let shape pick.

    `hints` are nodes near which the mouth is more likely. Shape is consulted only if one of the pieces `asked`
    about needs it. The way in which lines are drawn is named as the basis only where the rest leaves a doubt.
    """
    network, trust, lead = signs.network, signs.directions.trust, _lead(signs)
    piece, plain = network.piece, _narrowed(signs, None)
    choice = _narrowed(signs, lead) if (trust >= FAIR).any() else plain
    undecided = np.bincount(piece, choice.possible) > 1
    needs_shape = undecided | ((np.bincount(piece, plain.possible) > 1) & (trust != STATED))
    shape = signs.shape if needs_shape[asked].any() else np.zeros(len(piece))
    misshapen = undecided[piece] & (choice.behind(shape, choice.possible) > _CLEARLY_WORSE)
    if len(hints):
        away = network.ways(hints, network.length, network.length)[0]
        away[np.isinf(away)] = 0
        shape = shape - _CLEARLY_WORSE * away / choice.most(away).clip(1)
    node, basis, margin = choice.best(shape + lead.bonus)
    plain_node, plain_basis, plain_margin = plain.best(shape)

    drawn = (trust >= FAIR) & (trust < STATED)
    as_drawn, enough = drawn & lead.mouth[node], (plain_node == node) & (plain_margin >= _SURE_MARGIN)
    basis = np.where(drawn & enough, plain_basis, np.where(as_drawn, "drawn direction", basis))
    too_high = np.zeros(len(piece), dtype=bool)
    for depth in signs.depths[1:]:
        too_high |= choice.most(depth) - depth > _CLEARLY_HIGHER_M
    alone = np.bincount(piece, signs.own_basin) <= 1
    dwarfed = np.zeros(len(piece), dtype=bool)
    for size in (signs.at_nodes(np.nan_to_num(own) * ~signs.artificial) for own in signs.sizes):
        dwarfed |= (size > 0) & (choice.behind(size, signs.is_end) >= size)
    told = (((trust >= FIRM) & lead.mouth[node]) != signs.coast[node]) & alone
    disputed = (shape[plain_node] - shape[node] > _CLEARLY_WORSE * lead.at_end[node]) & choice.possible[plain_node]
    doubts = {
        _AGAINST_ELEVATION: told & too_high[node],
        _AGAINST_SIZE: told & dwarfed[node],
        _AGAINST_SHAPE: as_drawn & disputed & alone & ~signs.coast[node],
        _AGAINST_DRAWING: drawn & ~as_drawn & lead.at_end[node] & ~signs.coast[node],
        _WEAK: margin < _SURE_MARGIN,
    }
    doubt = np.select(list(doubts.values()), list(doubts), "").astype(object)
    firm = lead.trust >= FIRM
    too_high = np.where(firm, ~signs.directions.sink & (too_high | lead.head), too_high)
    guessed = np.char.endswith(basis.astype(str), "shape") & ~as_drawn
    return Mouths(node, basis, doubt, guessed, too_high, misshapen & ~(firm & signs.directions.sink))


def share_a_mouth(signs: Signs, nodes: Array) -> Array:
    """Tell, of some outlets, whether every line there flows in, so that nothing lies below."""
    network, directions = signs.network, signs.directions
    trust, shared = directions.trust[network.piece[nodes]], signs.is_end[nodes]
    if shared.all():
        return shared
    inflows = np.bincount(directions.ends[1][directions.way != 0], minlength=len(network.place))
    shared |= (trust >= FAIR) & (inflows == network.degree)[nodes]
    if (unknown := ~shared & (trust < FIRM)).any():
        choice = _narrowed(signs, None)
        ends = choice.possible & choice.loose
        untold = (np.bincount(network.piece, ends) > 1)[network.piece]
        lead = -choice.behind(signs.shape, ends)
        shared |= unknown & ((choice.possible & (lead > 0)) | (untold & (lead > _SURE_MARGIN)))[nodes]
    return shared
