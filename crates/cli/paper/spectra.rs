//! The corollary, Remarks 4 and 5, and Appendix C.

use anyhow::{Context, Result, anyhow};
use faer::{Mat, Side};
use fdc_analytic::DualVectors;
use fdc_graph::family::{Core, Star};
use fdc_sdp::Stratified;

use super::claim::{Findings, Verdict, grid, network};
use super::closed_forms::{plain, verify_printed};
use super::printed::Printed;
use crate::cli::report;

/// Far above the rounding errors of these small matrices.
const EQUAL: f64 = 1e-10;

/// What the blocks of one star show, at the paper's weights.
struct Facts {
    interlaces: bool,
    least_in_w1: bool,
    converges: bool,
    /// Of the dual vector z₁, as the top eigenvector of W₁.
    residual: f64,
}

fn facts(star: &Star) -> Result<Facts> {
    let mut weights = vec![0.5; star.m as usize];
    weights[0] = fdc_analytic::core_weight(star);
    let blocks = Stratified::new(star).context("no blocks")?.blocks(&weights);
    let (w0, w1) = (eigenvalues(&blocks[0].0)?, eigenvalues(&blocks[1].0)?);
    let between = |(inner, outer): (&f64, &[f64])| (outer[0] - EQUAL..=outer[1] + EQUAL).contains(inner);
    let dual = DualVectors::new(star).context("no dual vectors")?;
    let z1 = Mat::from_fn(w1.len(), 1, |row, _| dual.slow[row + 1]);
    let result = verify_printed(star)?;
    Ok(Facts {
        interlaces: w1.iter().zip(w0.windows(2)).all(between),
        least_in_w1: w1[0] <= w0[0] + EQUAL,
        converges: result.verdict == fdc::Verdict::Optimal && result.upper < 0.999,
        residual: (&blocks[1].0 * &z1 - w1[w1.len() - 1] * &z1).norm_l2() / z1.norm_l2(),
    })
}

pub(super) fn judge(_: &Printed, findings: &mut Findings) -> Result<()> {
    let stars = grid(2..=6, 1..=5).into_iter().map(|(n, m)| facts(&plain(Core::Centres(1), n, m)));
    let stars = stars.collect::<Result<Vec<_>>>()?;
    let mut count = |id, text, holds: fn(&Facts) -> bool, what: &str| {
        let (holding, all) = (stars.iter().filter(|facts| holds(facts)).count(), stars.len());
        findings.claim(id, Verdict::of(holding == all), text, format!("{what} for {holding} of {all} stars"));
    };
    let text = "the eigenvalues of W₁ interlace those of W₀";
    count("corollary-interlacing", text, |facts| facts.interlaces, "they do");
    let text = "the smallest eigenvalue of W is that of W₁";
    count("corollary-smallest", text, |facts| facts.least_in_w1, "it is in W₁, and not only in W₀,");
    let text = "Chebyshev polynomials of the second kind solve (25)";
    count(
        "remark-4",
        text,
        |facts| facts.residual < EQUAL,
        "z₁ built from them is the top eigenvector of W₁",
    );
    let text = "the optimal W has one eigenvalue 1, and all others smaller in modulus";
    count("remark-5", text, |facts| facts.converges, "the SLEM is proven below 1");
    appendix_c(findings)
}

fn eigenvalues(matrix: &Mat<f64>) -> Result<Vec<f64>> {
    matrix.self_adjoint_eigenvalues(Side::Lower).map_err(|error| anyhow!("an eigensolve failed: {error:?}"))
}

fn appendix_c(findings: &mut Findings) -> Result<()> {
    let star = network("star:n=3,m=2")?;
    let (nodes, edges): (_, Vec<_>) = (star.node_count(), star.edges().collect());
    let adjacency =
        Mat::from_fn(nodes, nodes, |u, v| f64::from(edges.contains(&(u, v)) || edges.contains(&(v, u))));
    let incidence = Mat::from_fn(nodes, edges.len(), |node, edge| {
        f64::from(edges[edge].0 == node) - f64::from(edges[edge].1 == node)
    });
    let laplacian =
        Mat::from_fn(nodes, nodes, |u, v| if u == v { adjacency.row(u).sum() } else { -adjacency[(u, v)] });
    let [by_adjacency, by_incidence] =
        [&adjacency, &incidence].map(|a| (a * a.transpose() - &laplacian).norm_max());
    let computed = format!(
        "on a star of {}, AAᵀ is off by up to {by_adjacency}; with the incidence matrix, by {by_incidence}",
        report::size(&star)
    );
    findings.claim(
        "appendix-c",
        Verdict::of(by_adjacency == 0.0),
        "the Laplacian is AAᵀ, with A the adjacency matrix",
        computed,
    );
    Ok(())
}
