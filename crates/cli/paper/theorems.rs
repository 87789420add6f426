//! The paper's three stars as theorems in n, and the case that it leaves to numerics.

use anyhow::{Context, Result, ensure};
use fdc::{Certificate, Conclusion, FamilyFile, Options, ReadOptions, Theorem};
use serde::Serialize;

/// Each has its name, its members, what it says, and any weight that the paper prints for its core.
const STATEMENTS: [(&str, &str, &str, Option<&str>); 4] = [
    ("star", "star:n=2..,m=1..8", "(3) and (4) are optimal for every n ≥ 2", Some("2/(n + 2)")),
    ("ccs", "ccs:n=2..,m=1..8", "(6) and (7) are optimal for every n ≥ 2", Some("1/n")),
    (
        "kcs",
        "kcs:n=2..,m=1..8,k=2",
        "with two centres, (9) and (10) are optimal for every n ≥ 2",
        Some("2/(n + 4)"),
    ),
    (
        "kcs-past-k-max",
        "kcs:n=3,m=2,k=10..",
        "new: the case that the paper leaves to numerics, for every k ≥ 10",
        None,
    ),
];

/// The theorems about one family.
#[derive(Serialize)]
pub(super) struct Theorems {
    pub(super) id: String,
    pub(super) spec: &'static str,
    pub(super) statement: &'static str,
    pub(super) theorems: Vec<Theorem>,
    /// The name that `--out` gives to `proof`.
    pub(super) certificate: String,
    #[serde(skip)]
    pub(super) proof: Certificate,
}

pub(super) fn prove() -> Result<Vec<Theorems>> {
    let prove = |(name, spec, statement, core): (_, &'static str, _, Option<&str>)| {
        let family = FamilyFile::find(spec, &ReadOptions::default())?.context("it is no family")?;
        let proof = fdc::prove_family(&family, &Options::default(), |_, _| {})?;
        let is_as_stated = |theorem: &Theorem| {
            let mut weights = theorem.weights.iter().map(|of| of.weight.as_deref());
            theorem.open.is_some()
                && (core.is_none()
                    || (weights.next() == Some(core) && weights.all(|tail| tail == Some("1/2"))))
        };
        ensure!(
            proof.verdict == Conclusion::Proven && proof.theorems.iter().all(is_as_stated),
            "{spec} was not proven as stated"
        );
        let (id, certificate) = (format!("theorem-{name}"), format!("theorem-{name}.certificate.json"));
        Ok(Theorems {
            id,
            spec,
            statement,
            theorems: proof.theorems,
            certificate,
            proof: proof.certificate.context("it has no proof")?,
        })
    };
    STATEMENTS.into_iter().map(prove).collect()
}

impl Theorems {
    /// One line for each theorem, and for a new one its weights.
    pub(super) fn lines(&self) -> Vec<String> {
        let weights =
            self.theorems.iter().flat_map(|theorem| &theorem.weights).filter(|_| self.theorems.len() == 1);
        let weights = weights.map(|of| format!("{} weighs {}", of.link, of.weight.as_deref().unwrap_or("?")));
        self.theorems.iter().map(Theorem::to_string).chain(weights).collect()
    }
}
