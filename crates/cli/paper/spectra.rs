//! The corollary, Remarks 4 and 5, and Appendix C.

use anyhow::{Context, Result, anyhow};
use faer::{Mat, Side};
use fdc_analytic::DualVectors;
use fdc_graph::family::Core;
use fdc_sdp::Stratified;

use super::claim::{Findings, Verdict, grid, network};
use super::closed_forms::{plain, verify_printed};
use super::printed::Printed;
use crate::report;

/// Far above the rounding errors of these small matrices.
const EQUAL: f64 = 1e-10;

pub(super) fn judge(_: &Printed, findings: &mut Findings) -> Result<()> {
    let stars: Vec<_> = grid(2..=6, 1..=5).into_iter().map(|(n, m)| plain(Core::Centres(1), n, m)).collect();
    let (mut interlacing, mut least_in_w1, mut residual, mut converging) = (0, 0, 0.0, 0);
    for star in &stars {
        let mut weights = vec![0.5; star.m as usize];
        weights[0] = fdc_analytic::core_weight(star);
        let blocks = Stratified::new(star).context("no blocks")?.blocks(&weights);
        let (w0, w1) = (eigenvalues(&blocks[0].0)?, eigenvalues(&blocks[1].0)?);
        interlacing += usize::from(
            w1.iter()
                .zip(w0.windows(2))
                .all(|(inner, outer)| outer[0] - EQUAL <= *inner && *inner <= outer[1] + EQUAL),
        );
        least_in_w1 += usize::from(w1[0] <= w0[0] + EQUAL);

        let z1 = Mat::from_fn(w1.len(), 1, |row, _| {
            DualVectors::new(star).map_or(f64::NAN, |dual| dual.slow[row + 1])
        });
        residual = ((&blocks[1].0 * &z1 - w1[w1.len() - 1] * &z1).norm_l2() / z1.norm_l2()).max(residual);
        let result = verify_printed(star)?;
        converging += usize::from(result.verdict == fdc::Verdict::Optimal && result.upper < 0.999);
    }
    let all = stars.len();
    let mut count = |id, text, holding: usize, what: &str| {
        _ = findings.claim(
            id,
            Verdict::of(holding == all),
            text,
            format!("{what} for {holding} of {all} stars"),
        )
    };
    count("corollary-interlacing", "the eigenvalues of W₁ interlace those of W₀", interlacing, "they do");
    count(
        "corollary-smallest",
        "the smallest eigenvalue of W is that of W₁",
        least_in_w1,
        "it is in W₁, and not only in W₀,",
    );
    count(
        "remark-5",
        "the optimal W has one eigenvalue 1, and all others smaller in modulus",
        converging,
        "the SLEM is proven below 1",
    );
    let computed = format!(
        "z₁ built from them is the top eigenvector of W₁, with a residual of at most {residual:.0e} over {all} stars"
    );
    findings.claim(
        "remark-4",
        Verdict::of(residual < EQUAL),
        "Chebyshev polynomials of the second kind solve (25)",
        computed,
    );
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
