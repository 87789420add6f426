//! A primal-dual interior-point method, with the HKM direction and Mehrotra's corrector.
//!
//! With Z = C + Σ yₖAₖ, and A(X) the vector of ⟨Aₖ, X⟩, it follows A(X) = c and XZ = μI as μ falls.
//! Newton's equations, with ΔZ = Σ ΔyₖAₖ, are
//!
//! ```text
//! S Δy = A(T) − c,        Sₖₗ = ⟨Aₖ, X Aₗ Z⁻¹⟩,
//! ΔX   = sym(T − X − X ΔZ Z⁻¹).
//! ```
//!
//! The predictor has T = 0. The corrector has T = σμ·Z⁻¹ − ΔX ΔZ Z⁻¹, from the predictor.
//!
//! A cone that the start does not keep has an ease on its diagonal, which falls in step with μ. So the limits need no
//! interior.

use num_traits::{Signed, ToPrimitive, Zero};

use crate::fixed::{Real, scaled};
use crate::matrix::{Cholesky, Matrix};
use crate::program::Program;

/// No direction is followed further than this, which is far enough for a whole step to keep its distance.
const FURTHEST: f64 = 1.125;
/// A shorter step shows that the arithmetic is spent.
const SHORTEST: f64 = 1e-9;
/// The boundary is found to one part in 2 to this power.
const BISECTIONS: usize = 6;

/// A y that is strictly feasible for the eased cones, and for each cone Z ≻ 0 and X ≻ 0.
pub(crate) struct Iterate {
    pub(crate) program: Program,
    pub(crate) y: Vec<Real>,
    eases: Vec<Real>,
    z: Vec<Matrix>,
    pub(crate) x: Vec<Matrix>,
}

struct Direction {
    y: Vec<Real>,
    eases: Vec<Real>,
    z: Vec<Matrix>,
    x: Vec<Matrix>,
    /// Z⁻¹ΔZ.
    relative: Vec<Matrix>,
}

/// What the predictor and the corrector share.
struct Newton {
    inverses: Vec<Matrix>,
    schur: Cholesky,
}

fn pairwise(a: &[Matrix], b: &[Matrix], combine: impl Fn(&Matrix, &Matrix) -> Matrix) -> Vec<Matrix> {
    a.iter().zip(b).map(|(a, b)| combine(a, b)).collect()
}

fn moved(point: &[Matrix], step: f64, direction: &[Matrix]) -> Vec<Matrix> {
    pairwise(point, direction, |point, direction| point.moved(step, direction))
}

/// Adds each ease to the diagonal of its matrix.
fn eased(matrices: impl Iterator<Item = Matrix>, eases: &[Real]) -> Vec<Matrix> {
    let add = |(mut matrix, ease): (Matrix, &Real)| {
        matrix.rows.iter_mut().enumerate().for_each(|(i, row)| row[i] += ease);
        matrix
    };
    matrices.zip(eases).map(add).collect()
}

fn inverses(matrices: &[Matrix]) -> Option<Vec<Matrix>> {
    matrices.iter().map(|matrix| Some(matrix.cholesky()?.inverse())).collect()
}

fn gap(x: &[Matrix], z: &[Matrix]) -> Real {
    x.iter().zip(z).map(|(x, z)| x.inner(z)).sum()
}

impl Iterate {
    /// X = Z⁻¹ is perfectly centred, though A(X) is not yet c.
    pub(crate) fn start(program: Program) -> Self {
        let y: Vec<_> = program.start.iter().map(|value| program.fixed.real(value)).collect();
        let z = eased(program.cones.iter().map(|cone| cone.slack(&y)), &program.eases);
        let x = inverses(&z).expect("the start is well inside every cone");
        Self { eases: program.eases.clone(), program, y, z, x }
    }

    /// The duality gap, and what the dual's infeasibility and the eases add to it.
    pub(crate) fn width(&self) -> Real {
        let eases: Real = self.eases.iter().map(|ease| ease / &self.program.scale).sum();
        gap(&self.x, &self.z) + eases + self.residual(&self.x).iter().map(Signed::abs).sum::<Real>()
    }

    /// `None` if the arithmetic allows no further step. The iterate is then as it was.
    pub(crate) fn step(&mut self) -> Option<()> {
        let (newton, fixed) = (self.newton()?, self.program.fixed);
        let zeros: Vec<_> = self.x.iter().map(|x| Matrix::zero(x.size(), fixed)).collect();
        let predictor = self.direction(&newton, &zeros, 0.0);
        let sigma = self.centring(&predictor)?;
        let target = scaled(&self.mu(), sigma);
        let second_order = pairwise(&predictor.x, &predictor.relative, Matrix::times_transpose);
        let targets = pairwise(&newton.inverses, &second_order, |inverse, second| {
            inverse.like(|i, j| fixed.mul(&target, &inverse.rows[i][j]) - &second.rows[i][j])
        });
        let corrector = self.direction(&newton, &targets, sigma);

        // Short steps are a sign of poor centring, so they stay further from the boundary.
        let (reach_x, reach_z) = (reach(&self.x, &corrector.x)?, reach(&self.z, &corrector.z)?);
        let fraction = 0.8 + 0.17 * reach_x.min(reach_z).min(1.0);
        let [step_x, step_z] = [reach_x, reach_z].map(|reach| (fraction * reach).min(1.0));
        self.x = moved(&self.x, step_x, &corrector.x);
        let changes = corrector.y.iter().chain(&corrector.eases);
        self.y
            .iter_mut()
            .chain(&mut self.eases)
            .zip(changes)
            .for_each(|(value, change)| *value += scaled(change, step_z));
        self.z = eased(self.program.cones.iter().map(|cone| cone.slack(&self.y)), &self.eases);
        Some(())
    }

    /// The matrix of Dikin's ellipsoid, within which s is as good as it is now. S is μ times the barrier's Hessian.
    pub(crate) fn ellipsoid(&self) -> Option<Matrix> {
        let (inverse, mu) = (self.newton()?.schur.inverse(), self.mu());
        Some(inverse.like(|i, j| self.program.fixed.mul(&mu, &inverse.rows[i][j])))
    }

    fn mu(&self) -> Real {
        gap(&self.x, &self.z) / self.x.iter().map(Matrix::size).sum::<usize>()
    }

    /// A(T) − c.
    pub(crate) fn residual(&self, matrices: &[Matrix]) -> Vec<Real> {
        let mut residual = vec![Real::ZERO; self.y.len()];
        residual[self.program.slem()] = -self.program.fixed.one();
        for (cone, matrix) in self.program.cones.iter().zip(matrices) {
            cone.terms
                .iter()
                .for_each(|term| residual[term.variable] += term.form(matrix, term) * &term.factor);
        }
        residual
    }

    fn newton(&self) -> Option<Newton> {
        let (inverses, fixed) = (inverses(&self.z)?, self.program.fixed);
        let mut schur = Matrix::zero(self.y.len(), fixed);
        for ((cone, x), inverse) in self.program.cones.iter().zip(&self.x).zip(&inverses) {
            for a in &cone.terms {
                for b in cone.terms.iter().filter(|b| b.variable <= a.variable) {
                    let product = a.form(x, b) * a.form(inverse, b) * (&a.factor * &b.factor);
                    schur.rows[a.variable][b.variable] += product >> fixed.bits;
                }
            }
        }
        Some(Newton { schur: schur.cholesky()?, inverses })
    }

    /// The direction keeps this share of each ease.
    fn direction(&self, newton: &Newton, targets: &[Matrix], kept: f64) -> Direction {
        let (fixed, mut shifted) = (self.program.fixed, targets.to_vec());
        let eases: Vec<_> = self.eases.iter().map(|ease| scaled(ease, kept) - ease).collect();
        for (cone, ease) in eases.iter().enumerate().filter(|(_, ease)| !ease.is_zero()) {
            let response = self.x[cone].times_transpose(&newton.inverses[cone]);
            shifted[cone] =
                response.like(|i, j| &targets[cone].rows[i][j] - fixed.mul(ease, &response.rows[i][j]));
        }
        let y = newton.schur.solve(&self.residual(&shifted));
        let z = eased(self.program.cones.iter().map(|cone| cone.combination(&y)), &eases);
        let relative = pairwise(&newton.inverses, &z, Matrix::times_transpose);
        let change = |((x, target), relative): ((&Matrix, &Matrix), &Matrix)| {
            let response = x.times_transpose(relative);
            x.like(|i, j| &target.rows[i][j] - &x.rows[i][j] - &response.rows[i][j]).symmetric_part()
        };
        Direction {
            x: self.x.iter().zip(targets).zip(&relative).map(change).collect(),
            y,
            eases,
            z,
            relative,
        }
    }

    /// σ, which is the square of the share of the gap that the predictor would leave.
    fn centring(&self, predictor: &Direction) -> Option<f64> {
        let follow = |point, direction| Some(moved(point, reach(point, direction)?.min(1.0), direction));
        let left = gap(&follow(&self.x, &predictor.x)?, &follow(&self.z, &predictor.z)?);
        let share = crate::Rational::new_raw(left, gap(&self.x, &self.z).max(1.into())).to_f64()?;
        Some((share * share).clamp(0.03, 1.0))
    }
}

/// Nearly the longest step that leaves every matrix positive definite.
fn reach(point: &[Matrix], direction: &[Matrix]) -> Option<f64> {
    point.iter().zip(direction).try_fold(FURTHEST, |mut step, (point, direction)| {
        let inside = |step| point.moved(step, direction).cholesky().is_some();
        if inside(step) {
            return Some(step);
        }
        while !inside(step / 2.0) {
            step = Some(step / 2.0).filter(|&step| step > SHORTEST)?;
        }
        let (mut low, mut high) = (step / 2.0, step);
        for _ in 0..BISECTIONS {
            let middle = low.midpoint(high);
            if inside(middle) { low = middle } else { high = middle }
        }
        Some(low)
    })
}
