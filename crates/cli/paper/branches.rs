//! Sections IV-D and IV-E: branches that are not plain tails.

use anyhow::Result;
use fdc::{Candidate, Network, Options, Pins, Verification};

use super::claim::{Findings, Verdict, against_optimum, grid, network, proven_optimal, solve};
use super::printed::Printed;
use crate::cli::{plot, report};

/// A branch's edges. Its node 0 is the one next to the centre, or in the clique.
type Branch = &'static [(usize, usize)];

const LONE: Branch = &[];
const EDGE: Branch = &[(0, 1)];
const THREE_LEAVES: Branch = &[(0, 1), (0, 2), (0, 3)];
const ASSORTED: [Branch; 4] = [
    THREE_LEAVES,
    &[(0, 1), (1, 2), (2, 3), (3, 0)],
    &[(0, 1), (0, 2), (2, 3), (2, 4), (4, 5)],
    &[(0, 1), (0, 2), (1, 2), (2, 3)],
];

pub(super) fn judge(printed: &Printed, findings: &mut Findings) -> Result<()> {
    let shapes = grid(
        ["star:n=3,m=2", "ccs:n=4,m=1", "kcs:n=3,m=2,k=2"],
        ["lollipop", "semi-complete", "ladder", "palm"],
    );
    let specs = shapes.iter().map(|(star, shape)| format!("{star},branch={shape},q=3"));
    findings.claim_optimal(
        "section-iv-d",
        "four branch shapes keep their weights on all three cores (the shapes are our reading)",
        specs,
    )?;

    let spec = "kcs:n=5,m=2,k=2,branch=lollipop,q=3";
    let solution = solve(spec)?;
    let computed = format!("the optimum is in {}", report::bracket(solution.lower, solution.upper));
    let text = format!("the lollipop example of Fig. 3(a) has SLEM {}", printed.lollipop.text);
    findings.claim("figure-3-lollipop", Verdict::of_optimum(&printed.lollipop, &solution), text, computed);
    findings.figure(
        "figure-3a",
        format!("{spec} with its closed form"),
        plot::network(&Candidate::ClosedForm.weights(&network(spec)?)?),
    );

    generic(
        findings,
        true,
        "figure-3b",
        "a triangle with three leaves on one corner",
        &[THREE_LEAVES, LONE, LONE],
    )?;
    generic(findings, false, "figure-3c", "tails of 1, 1 and 2 edges", &[LONE, LONE, EDGE])
}

fn generic(
    findings: &mut Findings,
    clique: bool,
    figure: &'static str,
    name: &str,
    unequal: &[Branch],
) -> Result<()> {
    let (family, weight) = if clique { ("ccs", "1/n") } else { ("star", "2/(n + 2)") };
    let results = grid(ASSORTED, 2..=4)
        .into_iter()
        .map(|(branch, n)| PinnedCore::new(clique, &vec![branch; n])?.verify())
        .collect::<Result<Vec<_>>>()?;
    let text = format!("{family}: the core weight {weight} is optimal, with identical branches of any shape");
    findings.claim(
        &format!("section-iv-e-{family}-identical"),
        Verdict::of_optimality(&results),
        text,
        proven_optimal(&results),
    );

    let pinned = PinnedCore::new(clique, unequal)?;
    let result = pinned.verify()?;
    let text = format!("{family}: the core weight {weight} is optimal, whatever the branches are");
    let computed = format!("for {name}, that core allows at best {}", against_optimum(&result));
    let claim =
        findings.claim(&format!("section-iv-e-{family}"), Verdict::of_optimality([&result]), text, computed);
    claim.identify("pinned", "with that core", &pinned.network, &pinned.options)?;
    claim.identify("free", "with any core", &pinned.network, &Options::default())?;
    findings.figure(figure, format!("Optimal weights for {name}"), plot::network(&result.optimum.weights));
    Ok(())
}

/// A graph whose core is held at the paper's weight, while its branches are optimised.
struct PinnedCore {
    network: Network,
    options: Options,
}

impl PinnedCore {
    fn new(clique: bool, branches: &[Branch]) -> Result<Self> {
        let (mut nodes, mut roots, mut outer) = (usize::from(!clique), Vec::new(), Vec::new());
        for branch in branches {
            roots.push(nodes);
            outer.extend(branch.iter().map(|(u, v)| (nodes + u, nodes + v)));
            nodes += branch.iter().map(|&(u, v)| u.max(v)).max().unwrap_or(0) + 1;
        }
        let n = branches.len() as f64;
        let (core, weight): (Vec<_>, _) = match clique {
            true => (grid(roots.clone(), roots).into_iter().filter(|(u, v)| u < v).collect(), 1.0 / n),
            false => (grid([0], roots), 2.0 / (n + 2.0)),
        };
        let options =
            Options::builder().pins(Pins::new((0..core.len()).map(|edge| (edge, weight)))).build()?;
        Ok(Self { network: Network::from_nodes(0..nodes, [core, outer].concat())?, options })
    }

    fn verify(&self) -> Result<Verification> {
        Ok(fdc::verify(&self.network, &Candidate::ClosedForm, &self.options)?)
    }
}
