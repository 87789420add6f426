//! The proof that no weights keep the limits and converge.
//!
//! Either some range is empty, or the vectors and the prices make cV + P negative, which no gap g ≥ 0 allows.

use fdc_graph::Network;
use fdc_problem::{EASING, Empty, Evidence, Statement};

use crate::block::LARGEST;
use crate::lower::Dual;
use crate::{Certificate, Error};

/// What a proof of infeasibility leans on.
pub struct Conflict {
    /// The range that is empty, if that is all there is to it.
    pub empty: Option<Empty>,
    /// Each edge's stretch less its prices. It leans on the end of its range that has its sign.
    pub stretches: Vec<f64>,
}

/// Whether the claim holds, if rounding lets that be told.
pub(crate) fn holds(
    network: &Network,
    statement: &Statement<f64>,
    dual: &Dual,
) -> Result<Option<bool>, Error> {
    if !statement.masses().iter().all(|mass| (LARGEST.recip()..LARGEST).contains(mass)) {
        return Err(Error::Unbounded);
    }
    let (is_empty, room) = (statement.first_empty(network).is_some(), dual.room());
    Ok(if is_empty || room.high < 0.0 { Some(true) } else { (room.low >= 0.0).then_some(false) })
}

impl Certificate<f64> {
    /// Proves that the statement is infeasible, if the evidence shows that. Limits that would hold if they were eased by
    /// their rounding, such as ten weights of 0.1 at a node, are no conflict.
    pub fn refute(
        network: &Network,
        statement: &Statement<f64>,
        evidence: Evidence<f64>,
    ) -> Result<Option<(Self, Conflict)>, Error> {
        let certificate = Self::of_conflict(network, statement, evidence);
        let dual = Dual::new(network, statement, &certificate.premises(network, statement)?, &certificate);
        let empty = statement.first_empty(network);
        let loads: f64 =
            certificate.prices.iter().zip(statement.masses()).map(|(price, mass)| price.abs() * mass).sum();
        let budget = certificate
            .budget_price
            .zip(statement.limits().budget)
            .map_or(0.0, |(price, budget)| price * budget);
        let is_clear = dual.room().high < -EASING / 2.0 * (loads + budget + dual.fast.high);
        let stretches = dual.stretches.iter().map(|stretch| stretch.low.midpoint(stretch.high)).collect();
        Ok((empty.is_some() || is_clear).then_some((certificate, Conflict { empty, stretches })))
    }
}
