//! The figures that the paper prints.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Printed {
    version: u32,
    pub(super) equation_11: [f64; 2],
    pub(super) lollipop: Decimal,
    pub(super) k_max: Vec<Vec<u64>>,
    pub(super) slems: Vec<Slem>,
    pub(super) trials: u64,
    pub(super) quantized: Vec<Quantized>,
}

#[derive(Deserialize)]
pub(super) struct Slem {
    pub(super) graph: String,
    pub(super) slem: Decimal,
}

#[derive(Deserialize)]
pub(super) struct Quantized {
    pub(super) table: u32,
    pub(super) graph: String,
    /// The bits, the weights, and ψ, η, μ and ρ.
    pub(super) rows: Vec<(u32, String, [Decimal; 4])>,
}

/// A number with the digits that it was printed with.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Decimal {
    pub(super) text: String,
    pub(super) value: f64,
    /// One unit in its last digit. The paper truncates, so a difference of this much is agreement.
    pub(super) unit: f64,
}

impl TryFrom<String> for Decimal {
    type Error = anyhow::Error;

    fn try_from(text: String) -> Result<Self> {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
        Ok(Self { value: text.parse()?, unit: 10f64.powi(exponent.parse::<i32>()? - decimals), text })
    }
}

impl Printed {
    /// Compiled in, so that the command works wherever it is installed.
    pub(super) fn load() -> Result<Self> {
        let printed: Self =
            toml_edit::de::from_str(include_str!("../../../data/paper.toml")).context("data/paper.toml")?;
        ensure!(printed.version == 1, "data/paper.toml has an unknown version");
        Ok(printed)
    }
}
