//! The lattice reduction of Lenstra, Lenstra and Lovász, in whole numbers.
//!
//! With dₖ the Gram determinant of the first k vectors, and μ their Gram–Schmidt coefficients,
//! λₖⱼ = dⱼ₊₁·μₖⱼ is whole, and every division below is exact.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// It is asked between steps whether the work is to go on.
pub type GoesOn<'a> = &'a dyn Fn() -> bool;

/// A reduced basis, which grows by one vector at a time. Shorter vectors end in zeros.
pub(crate) struct Lattice {
    basis: Vec<Vec<BigInt>>,
    d: Vec<BigInt>,
    lambda: Vec<Vec<BigInt>>,
}

impl Lattice {
    pub(crate) fn new() -> Self {
        Self { basis: Vec::new(), d: vec![BigInt::one()], lambda: Vec::new() }
    }

    /// A vector that is not much longer than the shortest.
    pub(crate) fn short_vector(&self) -> &[BigInt] {
        &self.basis[0]
    }

    /// Adds a vector that is independent of the others and no shorter as a list, and reduces the basis again for as
    /// long as the work goes on.
    pub(crate) fn push(&mut self, vector: Vec<BigInt>, goes_on: GoesOn) {
        let last = self.basis.len();
        self.basis.iter_mut().for_each(|old| old.resize(vector.len(), BigInt::ZERO));
        self.basis.push(vector);
        let mut row: Vec<BigInt> = Vec::new();
        for j in 0..=last {
            let product = self.basis[last].iter().zip(&self.basis[j]).map(|(a, b)| a * b).sum::<BigInt>();
            let other = self.lambda.get(j).unwrap_or(&row);
            let entry =
                (0..j).fold(product, |sum, i| (&self.d[i + 1] * sum - &row[i] * &other[i]) / &self.d[i]);
            row.push(entry);
        }
        self.d.extend(row.pop());
        self.lambda.push(row);

        let mut k = last.max(1);
        while k <= last && goes_on() {
            self.shorten(k, k - 1);
            let swapped = &self.d[k + 1] * &self.d[k - 1] + self.lambda[k][k - 1].pow(2);
            // Lovász's condition, with δ = 3/4.
            if 4 * &swapped < 3 * self.d[k].pow(2) {
                self.swap(k, swapped / &self.d[k]);
                k = (k - 1).max(1);
            } else {
                (0..k - 1).rev().for_each(|j| self.shorten(k, j));
                k += 1;
            }
        }
    }

    /// Takes from vector k the multiple of vector j that leaves |μₖⱼ| ≤ 1/2.
    fn shorten(&mut self, k: usize, j: usize) {
        let multiple = (&self.lambda[k][j] + (&self.d[j + 1] >> 1u8)).div_floor(&self.d[j + 1]);
        if multiple.is_zero() {
            return;
        }
        self.lambda[k][j] -= &multiple * &self.d[j + 1];
        for rows in [&mut self.basis, &mut self.lambda] {
            let (before, after) = rows.split_at_mut(k);
            after[0].iter_mut().zip(&before[j]).for_each(|(entry, other)| *entry -= &multiple * other);
        }
    }

    /// Exchanges the vectors k − 1 and k, which makes dₖ this `determinant`.
    fn swap(&mut self, k: usize, determinant: BigInt) {
        self.basis.swap(k - 1, k);
        let between = self.lambda[k].remove(k - 1);
        self.lambda.swap(k - 1, k);
        for row in &mut self.lambda[k + 1..] {
            let new = (&self.d[k + 1] * &row[k - 1] - &between * &row[k]) / &self.d[k];
            row[k - 1] = (&determinant * &row[k] + &between * &new) / &self.d[k + 1];
            row[k] = new;
        }
        self.lambda[k].push(between);
        self.d[k] = determinant;
    }
}
