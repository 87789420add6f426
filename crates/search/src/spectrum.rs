//! The polynomial of the SLEM of weights that are quotients in n.

use fdc_algebra::exact::{Bivariate, Field, Quotient, Ring};
use fdc_problem::{Block, Reduced};

use crate::Result;
use crate::reader::Approximate;
use crate::sample::Sample;

/// The SLEM at the sample to so many digits, and a squarefree polynomial that has it for a root.
pub(crate) fn slem(
    reduced: &Reduced<Quotient>,
    weights: &[Quotient],
    field: &Field,
    sample: Sample,
    digits: u32,
) -> Result<Option<(Bivariate, Approximate)>> {
    let mut roots = Vec::new();
    for block in &reduced.blocks {
        let polynomial = characteristic(block, weights, field)?.squarefree();
        let mirrored = polynomial.coefficients().iter().enumerate();
        let mirrored =
            mirrored.map(|(power, a)| if power % 2 == 0 { a.clone() } else { a.negated() }).collect();
        for polynomial in [polynomial, mirrored] {
            let largest = polynomial.at_member(&sample.n.into()).squarefree().roots().next();
            roots.extend(largest.map(|mut root| (polynomial, Approximate::of_root(&mut root, digits))));
        }
    }
    Ok(roots.into_iter().max_by(|a, b| a.1.value.cmp(&b.1.value)))
}

/// A multiple of det(xM − M + L), without the root 1 of the constant vector.
fn characteristic(block: &Block<Quotient>, weights: &[Quotient], field: &Field) -> Result<Bivariate> {
    let (size, shifted) = (block.masses.len(), Quotient::from(Bivariate::variable().minus(&Ring::one())));
    let mut rows = vec![vec![Quotient::from(0); size]; size];
    (0..size).for_each(|i| rows[i][i] = shifted.times(&block.masses[i]));
    for (i, j, term) in
        block.terms.iter().flat_map(|term| term.entries().map(move |(i, j, sign)| (i, j, (term, sign))))
    {
        rows[i][j] =
            rows[i][j].plus(&weights[term.0.orbit].times(&term.0.factor).times(&i64::from(term.1).into()));
    }
    let mut determinant = shifted.recip().filter(|_| block.is_quotient).unwrap_or(1.into());
    // Every pivot has x in it, so none is zero.
    while let Some(last) = rows.pop() {
        let pivot = &last[rows.len()];
        for (i, row) in rows.iter_mut().enumerate() {
            field.go_on()?;
            let factor = last[i].times(&pivot.recip().unwrap_or(0.into())).negated();
            row.iter_mut()
                .zip(&last[..=i])
                .for_each(|(entry, other)| *entry = entry.plus(&factor.times(other)));
        }
        determinant = determinant.times(pivot);
    }
    Ok(determinant.top().clone())
}
