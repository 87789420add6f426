//! A family's blocks have the eigenvalues of its real members, and no others.

use std::sync::Arc;

use fdc::{Candidate, Network};
use fdc_algebra::exact::{Field, Quotient};
use fdc_algebra::{Meaning, Real, to_places};
use fdc_analytic::file::{FamilyFile, Instance};
use fdc_problem::{Number, Rational};
use proptest::prelude::*;

use crate::support::{Written, eigenvalues, seeded};

/// They have no plate, one, two, a second index on one range, a closed range, and a constant beside a range.
const NODES: [&str; 13] = [
    "hub", "a[i]", "a[h]", "a[0]", "b[i]", "b[h]", "c[i, j]", "c[h, j]", "c[i, 1]", "d[i, k]", "d[h, l]",
    "d[i, l]", "e[k]",
];

/// Every weight depends on its two kinds of node alone, so that no edge is given two.
fn family(links: &[(usize, usize)]) -> String {
    let head = "version = 1\nparameters = { n = \"2..\" }\nindices = { i = \"1..n\", h = \"1..n\", j = \"1..2\", k = \"2..2*n\", l = \"2..2*n\" }\n";
    let to_hub = links.iter().flat_map(|&(u, v)| [(0, u), (0, v)]).filter(|link| link.1 > 0);
    links.iter().copied().chain(to_hub).chain([(0, 1)]).fold(head.into(), |text, (u, v)| {
        let [first, second] = [u, v].map(|node| u32::from(NODES[node].as_bytes()[0]) - 96);
        let weight = format!("{}/(40*n + {})", first + second, first * second);
        format!("{text}[[edge]]\nlink = \"{} -- {}\"\nweight = \"{weight}\"\n", NODES[u], NODES[v])
    })
}

fn of_blocks(instance: &Instance, n: i64) -> Vec<f64> {
    let value = |number: &Quotient| number.at(&Rational::default(), n).unwrap().float();
    let weight = |formula: Option<&fdc_algebra::Expression>| {
        to_places(20, |reals| formula.unwrap().value(reals, |_| Real::whole(n))).unwrap().rounded(20).float()
    };
    let (weights, mut found): (Vec<_>, _) =
        (instance.weights().into_iter().map(weight).collect(), Vec::new());
    for block in &instance.reduced.map(value).blocks {
        let mut matrix = faer::Mat::<f64>::identity(block.masses.len(), block.masses.len());
        for (term, (i, j, sign)) in
            block.terms.iter().flat_map(|term| term.entries().map(move |entry| (term, entry)))
        {
            matrix[(i, j)] -= weights[term.orbit] * term.factor * f64::from(sign)
                / (block.masses[i] * block.masses[j]).sqrt();
        }
        found.extend(matrix.self_adjoint_eigenvalues(faer::Side::Lower).unwrap());
    }
    found
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn blocks_have_the_eigenvalues_of_members(links in prop::collection::vec((0..NODES.len(), 0..NODES.len()), 1..6), n in 2..5i64) {
        let text = family(&links);
        let network = Network::read(Written::new(&text).spec(&format!("n={n}")), &Default::default()).unwrap();
        let real = eigenvalues(&Candidate::ClosedForm.weights(&network).unwrap());
        for span in [(2, None), (n, Some(n))] {
            let field = Field::rational(span.0, span.1, Arc::new(|| true));
            let instance = FamilyFile::parse(&text).unwrap().instance(&[Meaning::Variable(0)], &field).unwrap();
            let (ours, has) = (of_blocks(&instance, n), |all: &[f64], one: &f64| all.iter().any(|other| (other - one).abs() < 1e-11));
            prop_assert!(real.iter().all(|value| has(&ours, value)) && ours.iter().all(|value| has(&real, value)), "{text}");

            let count = |number: &Quotient| number.at(&Rational::default(), n).unwrap().float();
            let reduced = instance.reduced.map(count);
            let ends = reduced.loads.iter().zip(&reduced.blocks[0].masses).flat_map(|(load, nodes)| load.edges.iter().map(move |edge| edge.1 * nodes));
            prop_assert_eq!([reduced.sizes.iter().sum::<f64>(), ends.sum::<f64>() / 2.0], [network.edge_count() as f64; 2]);
        }
    }
}
