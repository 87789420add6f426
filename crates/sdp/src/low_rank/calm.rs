//! Shrinks the weights around the few places where the fast end of the spectrum sticks out.
//!
//! On a large graph some such place is always found, and scaling all the weights for its sake would cost the slow side as
//! much as it sticks out. A Chebyshev polynomial in L leaves noise as it is, but for the modes above a level, which grow
//! exponentially in the root of their excess. So the size of the result at an edge tells how far to shrink it.

use super::noise;
use super::pack::Octet;
use super::rows::Rows;
use super::sweeps::Operator;
use crate::pencil::Pencil;

/// The polynomial's degree, which shows an excess of about a quarter of a percent.
const DEGREE: usize = 32;
/// Noise grows by less than this power of e by chance, and a mode starts with about this power less than the noise.
const CHANCE: f64 = 0.5;
const HANDICAP: f64 = 1.5;
/// Past this share above the level, a mode would overflow.
pub(super) const MOST_EXCESS: f64 = 0.3;

/// Shrinks these first weights until the eigenvalues are about at the level, or under it.
pub(super) fn calm(pencil: &Pencil, weights: &mut [f64], free: usize, level: f64) {
    let filtered = filtered_noise(pencil, weights, level);
    let square = |row: usize| (0..filtered.rank()).map(|col| filtered.entry(row, col).powi(2)).sum::<f64>();
    let shrinkage = |row: usize| {
        let growth = (square(row) * pencil.masses[row] / filtered.rank() as f64).ln() / 2.0;
        if growth > CHANCE { ((growth + HANDICAP) / (2 * DEGREE) as f64).cosh().powi(2) } else { 1.0 }
    };
    let shrinkages: Vec<_> = (0..pencil.size()).map(shrinkage).collect();
    for (variable, weight) in weights[..free].iter_mut().enumerate() {
        let rows = pencil.terms_of(variable).iter().flat_map(|term| term.rows);
        *weight /= rows.map(|row| shrinkages[row as usize]).fold(1.0, f64::max);
    }
}

/// T(2·M⁻¹L/level − I) times noise, by the recurrence of Chebyshev's polynomials T.
fn filtered_noise(pencil: &Pencil, weights: &[f64], level: f64) -> Rows<Octet> {
    let [mut before, mut now, mut next] = [(); 3].map(|()| Rows::zeros(pencil.size(), 1));
    noise::add(&mut now, 1, |row| pencil.masses[row].sqrt().recip());
    let operator = Operator { pencil, sign: 1.0, weights, shift: -level / 2.0 };
    let scales: Vec<_> = pencil.masses.iter().map(|mass| 4.0 / (level * mass)).collect();
    for degree in 0..DEGREE {
        operator.apply(&now, Some(&scales), &mut next);
        if degree == 0 {
            next.scale(|_| 0.5)
        } else {
            next.add_scaled(-1.0, &before)
        }
        (before, now, next) = (now, next, before);
    }
    now
}

#[cfg(test)]
mod tests {
    use fdc_graph::Network;
    use fdc_graph::symmetry::Orbits;
    use fdc_problem::{Problem, Statement};

    use super::*;
    use crate::Formulation;

    #[test]
    fn a_heavy_place_is_shrunk_and_the_rest_is_left() {
        let edges: Vec<_> = (1..600).map(|node| (node - 1, node)).collect();
        let path = Network::new((0..600).map(|node| node.to_string()).collect(), &edges).unwrap();
        let (orbits, statement) = (Orbits::trivial(&path), Statement::new(Problem::Fdla, vec![1.0; 600]));
        let pencil = Pencil::new(Formulation::new(&path, &orbits, &statement).program()).unwrap();
        let greatest = |weights: &[f64]| {
            -pencil.least_eigenvalue(&Vec::from_iter(weights.iter().map(|weight| -weight)), -2.0, 1e-4)
        };
        let heavy = Vec::from_iter((0..599).map(|edge| if (300..304).contains(&edge) { 0.58 } else { 0.49 }));
        let mut weights = pencil.gather(&heavy);
        assert!(greatest(&weights) > 2.15);
        calm(&pencil, &mut weights, 599, 2.0);
        assert!(greatest(&weights) < 2.04, "{}", greatest(&weights));
        assert!(weights.iter().filter(|&&weight| weight == 0.49).count() > 520);
    }
}
