"""What the functions return: plain data, which pickles."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ._display import Drawing, Drawn, Printed
from ._options import Problem

Edge = tuple[Hashable, Hashable]
Cause = Literal["time", "interrupted", "rounding", "stalled", "cut", "memory"]
Verdict = Literal["optimal", "suboptimal", "infeasible", "undecided", "refuted"]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Arrays:
    edges: NDArray[np.intp] = field(default_factory=lambda: np.zeros((0, 2), np.intp), repr=False)
    """A row for each edge, with the places of its ends in `nodes`."""
    values: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0), repr=False)
    """The weight of each of those edges."""
    masses: list[float] | None = field(default=None, repr=False)
    """In the order of `nodes`, scaled to a mean of 1."""


@dataclass(frozen=True, eq=False, kw_only=True)
class _Figures(Printed):
    lambda2: float | None = None
    """Under connectivity, it takes the place of `slem`."""
    condition: float | None = None
    """The largest eigenvalue of the Laplacian over its second smallest."""
    momentum: float | None = None
    """The factor of the heavy-ball iteration x' = x - momentum_step * Lx / m + momentum * (x - previous)."""
    momentum_step: float | None = field(default=None, repr=False)
    momentum_rate: float | None = None
    least_eigenvalue: float | None = field(default=None, repr=False)
    least_self_weight: float | None = field(default=None, repr=False)
    negative_self_weights: int | None = field(default=None, repr=False)
    negative_edges: int | None = field(default=None, repr=False)
    unused_edges: int | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Weighted(_Figures, _Arrays, Drawn):
    nodes: list[Hashable] = field(repr=False)
    """The row order of `W`."""
    weights: dict[Edge, float] = field(repr=False)
    W: csr_array = field(repr=False)
    """Under connectivity it is the Laplacian."""

    def _drawing(self) -> Drawing:
        return Drawing(self.nodes, self.edges, self.values, self.masses, self.lambda2 is not None)


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """Bounds on the optimum, as exact decimals or fractions."""

    lower: str
    upper: str


@dataclass(frozen=True, kw_only=True)
class Digits(Bounds):
    """The bounds and the best weights of a solve to many digits."""

    weights: dict[Edge, Fraction] = field(repr=False)
    written: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """The same as text, in the order of the edges."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution(_Weighted):
    """The best weights found. The optimum is proven to lie between `lower` and `upper`."""

    problem: Problem
    status: Literal["optimal", "stopped", "infeasible"]
    slem: float
    """It is NaN under connectivity, and where the limits conflict, so that there are no weights."""
    lower: float
    upper: float
    digits: Digits | None = None
    engine: Literal["clarabel", "native", "low-rank", "splitting", "digits"]
    iterations: int
    variables: int
    seconds: float
    certificate: str = field(repr=False)
    """The proof, as JSON for `check`."""
    pinned: int = 0
    cause: Cause | None = None
    """Why the status is `stopped`."""
    reason: str | None = None
    """Which limits conflict, or where they or the pins cut the graph."""
    read_as: str = ""
    """The format of the graph's file, and the reading that was taken."""

    def _drawing(self) -> Drawing:
        return super()._drawing()._replace(written=self.digits.written if self.digits else ())


@dataclass(frozen=True, kw_only=True)
class Member:
    """The outcome for one member of a family file. `claimed` is the optimum that the file claims."""

    spec: str
    parameters: dict[str, int]
    nodes: int
    edges: int
    verdict: Verdict
    slem: float | None
    lambda2: float | None = None
    claimed: float | None
    lower: float
    upper: float
    formula_seconds: float
    solver_seconds: float


@dataclass(frozen=True, kw_only=True)
class LinkWeights:
    """The weight that a link claims for its edges, beside the least and greatest of the best ones found."""

    link: str
    count: int
    claimed: float | None
    best: tuple[float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Verification(_Figures):
    """A verdict on some weights, whose SLEM is `slem`. `lower` and `upper` bound the optimum."""

    verdict: Verdict
    slem: float | None
    norm: float | None
    keeps_average: bool | None
    steps: int | None
    optimal_steps: int | None
    repair: float
    """The largest change that was made to an entry of W before it was judged."""
    fitting_masses: list[float] | None = field(repr=False)
    """The masses with which an infeasible W would be reversible."""
    lower: float
    upper: float
    digits: Digits | None = None
    excess: float | None
    pinned: int
    reason: str | None
    problem: Problem = "fdla"
    weights_read_as: str | None = None
    """What the numbers of a file or a matrix were taken for, and how they were read."""
    nearest_slem: float | None = None
    """The SLEM of the feasible weights that are nearest to an infeasible W."""
    accepting_tol: float | None = None
    """A `tol` under which a W that is too far from feasible is optimal, if `rtol` allows as much."""
    remarks: list[str] = field(default_factory=list)
    """What to try next."""
    members: list[Member] = field(default_factory=list, repr=False)
    """For the claim of a family file, those that were tried, smallest first."""
    counterexample: dict[str, int] | None = None
    """The parameters of the smallest member that failed."""
    member: str | None = None
    """The member that the figures here are about."""
    links: list[LinkWeights] = field(default_factory=list, repr=False)
    optimum: Solution = field(repr=False)
    certificate: str = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class EdgeClass:
    """The edges of one kind in a closed form."""

    kind: str
    count: int
    weight: float
    fraction: str | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Formula(_Arrays, Drawn):
    """A closed form. `nodes`, `weights` and `W` may be None for a path or spec of over a million edges."""

    family: str
    spec: str | None
    slem: float
    gap: float
    classes: list[EdgeClass]
    equation: str
    k_max: int | None
    nodes: list[Hashable] | None = field(default=None, repr=False)
    weights: dict[Edge, float] | None = field(default=None, repr=False)
    W: csr_array | None = field(default=None, repr=False)

    def _drawing(self) -> Drawing:
        return Drawing(self.nodes or [], self.edges, self.values, self.masses, is_laplacian=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Conjecture(Printed):
    polynomial: list[int] | None
    """Highest power first. None if none was found."""
    root_of: str | None
    exact: str | None
    """As a fraction or in square roots, where the polynomial is simple enough."""
    proven: bool = False
    """Whether this is a theorem. Otherwise it is a conjecture."""


@dataclass(frozen=True, eq=False, kw_only=True)
class OrbitWeight(_Conjecture):
    """The weight of `edge` and of the rest of its orbit. If it is `free`, other values are optimal too."""

    edge: Edge
    count: int
    weight: float
    decimal: str
    free: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Discovery(_Conjecture):
    """What the optimum's digits suggest. The bracket in `solution` is proven, and so is what is `proven`."""

    confirmed_digits: int | None
    searched_digits: int
    searched_degree: int
    complete: bool
    orbits: list[OrbitWeight]
    solution: Solution = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Orbits(Printed):
    """A graph's symmetry. Unless `complete`, it is that of a subgroup."""

    group_order: str
    """In decimal: it may have more digits than Python will convert."""
    complete: bool
    node_orbits: list[list[Hashable]] = field(repr=False)
    edge_orbits: list[list[Edge]] = field(repr=False)
    blocks: list[int]


@dataclass(frozen=True, eq=False, kw_only=True)
class Speed(_Weighted):
    """One method's speed. `steps` and `ratio` are None if it does not converge."""

    name: str
    feasible: bool
    slem: float
    steps: int | None
    ratio: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison(Printed):
    """The optimum, then the heuristics, then any weights that were given."""

    accuracy: float
    methods: list[Speed]
    optimum: Solution = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Check(Printed):
    """Whether a certificate proves its claims, and the bounds that it does prove."""

    verdict: Literal["valid", "invalid", "undecided"]
    lower: float | None
    upper: float | None
    digits: Bounds | None = None
    infeasible: bool = False
    """Whether it proves that no weights keep its limits and converge."""
    subject: str | None
    theorems: list[str] = field(default_factory=list)
    """What a certificate from `prove` proves, each in words."""
    reason: str | None

    @property
    def valid(self) -> bool:
        """Whether all that it claims is proven."""
        return self.verdict == "valid"


@dataclass(frozen=True, kw_only=True)
class Theorem(Printed):
    """The optimum of each member of a range. Formulas are text, in the `open` parameter and the optimum s."""

    parameters: dict[str, int]
    open: str | None
    first: int | None
    """The first value of the open parameter. JSON calls it `from`."""
    last: int | None
    polynomial: str
    root: int
    """Which root of the polynomial the optimum is, counted down from 1."""
    slem: str | None
    value: float | None
    """The optimum, where the theorem is about one graph."""
    weights: dict[str, str | None]
    """The weight of each link."""
    values: dict[str, float | None]
    """The same as numbers, where the theorem is about one graph."""
    indices: dict[str, list[str]]
    """The ends of the range of each index in the links."""


@dataclass(frozen=True, kw_only=True)
class Proof(Printed):
    """Theorems about one graph or a family, or why there are none."""

    verdict: Literal["proven", "refuted", "undecided"]
    problem: Literal["fdla", "fmmc"]
    theorems: list[Theorem]
    counterexample: dict[str, int] | None
    reason: str | None
    seconds: float
    certificate: str | None = field(repr=False)
    """The proof, as JSON for `check`."""
    family_file: str | None = field(repr=False)
    """The family with its formulas, where one file can state them."""
    latex: str = field(repr=False)
