//! Anderson acceleration of a fixed-point map: the next point is the mixture of the last few images whose
//! residuals, mixed alike, are least.

use std::collections::VecDeque;

use faer::Mat;

use crate::cholesky;
use crate::kernels::{cholesky_solve, dot};

/// The earlier images that are kept.
const MEMORY: usize = 20;

struct Step {
    image: Vec<f64>,
    residual: Vec<f64>,
    /// Of the residual with those before it, the oldest first, and with itself.
    products: VecDeque<f64>,
}

#[derive(Default)]
pub(super) struct Anderson {
    steps: VecDeque<Step>,
}

impl Anderson {
    pub(super) fn forget(&mut self) {
        self.steps.clear();
    }

    /// Replaces a point, whose image is given, by the next. Gives the norm of its residual.
    pub(super) fn advance(&mut self, point: &mut Vec<f64>, image: Vec<f64>) -> f64 {
        let residual: Vec<_> = image.iter().zip(&*point).map(|(image, point)| image - point).collect();
        let square = dot(&residual, &residual);
        // The plain map never lets the residual grow, so a mixture that does is dropped for the last image.
        if let Some(last) =
            self.steps.pop_back_if(|last| square > 4.0 * last.products[last.products.len() - 1])
        {
            *point = last.image;
            self.forget();
            return square.sqrt();
        }
        if self.steps.len() > MEMORY {
            self.steps.pop_front();
            self.steps.iter_mut().for_each(|step| _ = step.products.pop_front());
        }
        let products = self.steps.iter().map(|step| dot(&step.residual, &residual)).chain([square]).collect();
        self.steps.push_back(Step { image, residual, products });
        self.mix(square, point);
        square.sqrt()
    }

    fn mix(&self, square: f64, point: &mut [f64]) {
        let count = self.steps.len();
        let ridge = |i: usize, j: usize| if i == j { 1e-10 * square } else { 0.0 };
        let mut gram =
            Mat::from_fn(count, count, |i, j| self.steps[i.max(j)].products[i.min(j)] + ridge(i, j));
        let mut shares = vec![1.0; count];
        if cholesky::factorise(&mut gram) {
            cholesky_solve(&gram, &mut shares);
        } else {
            shares[..count - 1].fill(0.0);
        }
        let total: f64 = shares.iter().sum();
        // In pieces that stay in the cache.
        for (piece, point) in point.chunks_mut(1024).enumerate() {
            point.fill(0.0);
            for (step, share) in self.steps.iter().zip(&shares) {
                let share = share / total;
                point
                    .iter_mut()
                    .zip(&step.image[1024 * piece..])
                    .for_each(|(sum, entry)| *sum += share * entry);
            }
        }
    }
}
