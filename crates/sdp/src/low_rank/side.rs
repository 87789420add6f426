//! One side's vectors, and its share of a step of conjugate gradients.

use super::noise;
use super::pack::{Octet, Pack, Quad};
use super::rows::Rows;
use super::sweeps::{self, Change, Operator, Products};
use crate::ldl::Symbolic;
use crate::pencil::Pencil;
use crate::program::Side;

pub(super) struct Sides<'a> {
    pub(super) slow: Box<dyn Vectors + 'a>,
    pub(super) fast: Box<dyn Vectors + 'a>,
    pub(super) threaded: bool,
}

impl Sides<'_> {
    pub(super) fn of(&self, side: Side) -> &dyn Vectors {
        if side == Side::Slow { &*self.slow } else { &*self.fast }
    }

    pub(super) fn each<T: Send>(&mut self, job: impl Fn(Side, &mut dyn Vectors) -> T + Sync) -> [T; 2] {
        let Self { slow, fast, threaded } = self;
        let (mut slow, mut fast) = (|| job(Side::Slow, &mut **slow), || job(Side::Fast, &mut **fast));
        if *threaded { rayon::join(slow, fast).into() } else { [slow(), fast()] }
    }
}

/// One side's vectors x, in either precision.
pub(super) trait Vectors: Send + Sync {
    /// The number of columns.
    fn rank(&self) -> usize;

    /// A copy, in the precision that it has.
    fn stored(&self) -> Stored;

    /// Takes these vectors, with columns of zeros added until there are at least so many.
    fn replace(&mut self, x: &Stored, rank: usize);

    /// Adds noise of `size(row)` to each entry, and takes the constant vector out.
    fn shake(&mut self, stream: u64, size: &(dyn Fn(usize) -> f64 + Sync));

    /// The energy along each principal axis, ascending.
    fn energies(&self) -> Vec<f64>;

    /// Preconditions by L(weights) + shift·M, which must be definite, or by its diagonal.
    fn precondition(&mut self, weights: &[f64], shift: f64);

    /// Damps the rough part of x, by two solves with L(weights) where that is factorised, and gives x the norm 1.
    fn smooth(&mut self, weights: &[f64]);

    fn centre(&mut self);

    fn norm(&self) -> f64;

    /// Each variable's squared length.
    fn lengths(&mut self) -> Vec<f64>;

    /// Preconditions the gradient (sign·L(weights) + shift·M)·x.
    fn descend(&mut self, weights: &[f64], shift: f64) -> Products;

    /// Turns the direction into `keep` times itself less the descent. Gives the change in Σ mass·‖x‖² along it.
    fn turn(&mut self, keep: f64) -> Change;

    /// How each variable's squared length changes along the direction.
    fn changes(&mut self) -> &mut [Change];

    /// Moves by `step` along the direction.
    fn advance(&mut self, step: f64);
}

/// Vectors at rest.
pub(super) enum Stored {
    Double(Rows<Quad>),
    Single(Rows<Octet>),
}

impl From<Rows<Quad>> for Stored {
    fn from(rows: Rows<Quad>) -> Self {
        Self::Double(rows)
    }
}

impl From<Rows<Octet>> for Stored {
    fn from(rows: Rows<Octet>) -> Self {
        Self::Single(rows)
    }
}

impl Stored {
    pub(super) fn converted<P: Pack>(&self, rank: usize) -> Rows<P> {
        match self {
            Self::Double(rows) => rows.converted(rank),
            Self::Single(rows) => rows.converted(rank),
        }
    }
}

/// Vectors of zeros, with at least this rank.
pub(super) fn zeros<'a>(
    pencil: &'a Pencil,
    side: Side,
    symbolic: Option<&'a Symbolic>,
    rank: usize,
    is_single: bool,
) -> Box<dyn Vectors + 'a> {
    match is_single {
        true => Box::new(Packed::<Octet>::zeros(pencil, side, symbolic, rank)),
        false => Box::new(Packed::<Quad>::zeros(pencil, side, symbolic, rank)),
    }
}

struct Packed<'a, P> {
    pencil: &'a Pencil,
    side: Side,
    x: Rows<P>,
    /// The preconditioned gradient.
    descent: Rows<P>,
    direction: Rows<P>,
    /// The preconditioner: the factors of a Laplacian if there is a pattern for them, else an inverse diagonal.
    symbolic: Option<&'a Symbolic>,
    factor: Vec<f64>,
    changes: Vec<Change>,
}

impl<'a, P: Pack> Packed<'a, P> {
    fn zeros(pencil: &'a Pencil, side: Side, symbolic: Option<&'a Symbolic>, rank: usize) -> Self {
        let [x, descent, direction] = [(); 3].map(|()| Rows::zeros(pencil.size(), rank.div_ceil(P::LANES)));
        let changes = vec![Change::default(); pencil.variables.len()];
        Self { pencil, side, x, descent, direction, symbolic, factor: Vec::new(), changes }
    }
}

impl<P: Pack> Vectors for Packed<'_, P>
where
    Stored: From<Rows<P>>,
{
    fn rank(&self) -> usize {
        self.x.rank()
    }

    fn stored(&self) -> Stored {
        self.x.clone().into()
    }

    fn replace(&mut self, x: &Stored, rank: usize) {
        self.x = x.converted(rank);
        for rows in
            [&mut self.descent, &mut self.direction].into_iter().filter(|rows| rows.width != self.x.width)
        {
            *rows = Rows::zeros(self.pencil.size(), self.x.width);
        }
    }

    fn shake(&mut self, stream: u64, size: &(dyn Fn(usize) -> f64 + Sync)) {
        noise::add(&mut self.x, stream, size);
        self.centre();
    }

    fn energies(&self) -> Vec<f64> {
        self.x.principal_axes(&self.pencil.masses).values
    }

    fn precondition(&mut self, weights: &[f64], shift: f64) {
        let diagonal = || self.pencil.diagonal(weights, shift);
        self.symbolic = self.symbolic.filter(|symbolic| {
            symbolic.factorise(diagonal(), self.pencil.off_diagonal(weights), &mut self.factor).is_some()
        });
        if self.symbolic.is_none() {
            self.factor.clear();
            self.factor.extend(diagonal().map(f64::recip));
        }
    }

    fn smooth(&mut self, weights: &[f64]) {
        // A smaller shift would let the constant vector that rounding leaves swamp the rest.
        self.precondition(weights, if P::LANES == Quad::LANES { 1e-12 } else { 1e-6 });
        for symbolic in [self.symbolic; 2].into_iter().flatten() {
            self.x.scale(|row| self.pencil.masses[row]);
            sweeps::solve(symbolic, &self.factor, &mut self.x);
            self.centre();
        }
        let scale = self.norm().sqrt().recip();
        self.x.scale(|_| scale);
    }

    fn centre(&mut self) {
        sweeps::centre(self.pencil, &mut self.x);
    }

    fn norm(&self) -> f64 {
        self.x.norm(&self.pencil.masses)
    }

    fn lengths(&mut self) -> Vec<f64> {
        sweeps::measure(self.pencil, &self.x, &self.x, &mut self.changes);
        self.changes.iter().map(|change| change.square).collect()
    }

    fn descend(&mut self, weights: &[f64], shift: f64) -> Products {
        let operator = Operator { pencil: self.pencil, sign: self.side.sign(), weights, shift };
        let scales = self.symbolic.is_none().then_some(&self.factor[..]);
        let Products { new, old } = operator.apply(&self.x, scales, &mut self.descent);
        let new =
            self.symbolic.map_or(new, |symbolic| sweeps::solve(symbolic, &self.factor, &mut self.descent));
        if self.side == Side::Slow {
            sweeps::centre(self.pencil, &mut self.descent);
        }
        Products { new, old }
    }

    fn turn(&mut self, keep: f64) -> Change {
        let norm = sweeps::turn(&self.pencil.masses, [&self.x, &self.descent], keep, &mut self.direction);
        sweeps::measure(self.pencil, &self.x, &self.direction, &mut self.changes);
        norm
    }

    fn changes(&mut self) -> &mut [Change] {
        &mut self.changes
    }

    fn advance(&mut self, step: f64) {
        self.x.add_scaled(step, &self.direction);
    }
}
