//! Choosing links, against a plain solve of every choice.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use approx::assert_abs_diff_eq;
use fdc::{
    Cause, Change, Costs, Design, Links, Masses, Monitor, Network, Options, Outcome, Problem, Ranges, Status,
    Topology,
};
use proptest::prelude::*;

use crate::support::{connected, proven, seeded, spec};

type Pair = (usize, usize);

/// What is asked of every graph on some nodes. A range and a cost depend only on the ends of their link.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Plain(Problem),
    Masses(Problem),
    Costs,
    Fixed(Problem),
    Lazy,
    Signs,
    Semidefinite,
}

const KINDS: [Kind; 11] = [
    Kind::Plain(Problem::Fdla),
    Kind::Plain(Problem::Fmmc),
    Kind::Plain(Problem::Connectivity),
    Kind::Masses(Problem::Fdla),
    Kind::Masses(Problem::Connectivity),
    Kind::Costs,
    Kind::Fixed(Problem::Connectivity),
    Kind::Fixed(Problem::Fdla),
    Kind::Lazy,
    Kind::Signs,
    Kind::Semidefinite,
];

impl Kind {
    /// The options for a graph that has these links, or may have them. `given` is the graph that sets the budget.
    fn options(self, links: &[Pair], given: &[Pair]) -> Options {
        let (mut options, size) = (Options::default(), |(u, v): Pair| 1.0 + ((u + v) % 3) as f64);
        let ranges =
            |range: &dyn Fn(Pair) -> _| Some(Ranges::by_ends(links.iter().map(|&link| (link, range(link)))));
        match self {
            Self::Plain(problem) | Self::Masses(problem) => options.problem = problem,
            Self::Costs => {
                options.problem = Problem::Connectivity;
                options.limits.costs = Some(Costs::by_ends(links.iter().map(|&link| (link, size(link)))));
            }
            Self::Fixed(problem) => {
                options.problem = problem;
                options.limits.edge_weights = ranges(&|link| size(link) / 16.0..=size(link) / 16.0);
            }
            Self::Lazy => {
                (options.problem, options.limits.self_weights) = (Problem::Fmmc, Some(Ranges::all(0.3..=1.0)))
            }
            Self::Signs => {
                options.limits.self_weights = Some(Ranges::all(0.2..=1.0));
                options.limits.edge_weights =
                    ranges(&|link| if given.contains(&link) { 0.0..=1.0 } else { -1.0..=0.3 });
            }
            Self::Semidefinite => options.limits.min_eigenvalue = Some(0.0.into()),
        }
        options
    }

    fn masses(self, nodes: usize) -> Masses {
        Masses::Nodes(
            (0..nodes)
                .map(|node| if let Self::Masses(_) = self { 1.0 + (node % 3) as f64 } else { 1.0 })
                .collect(),
        )
    }

    /// Proven bounds on the gap of a graph, by a plain solve. A graph in parts has none.
    fn gaps(self, nodes: usize, edges: &[Pair], given: &[Pair]) -> [f64; 2] {
        let Ok(network) = Network::from_nodes(0..nodes, edges.iter().copied()) else { return [0.0; 2] };
        let mut options = self.options(edges, given);
        if options.problem == Problem::Connectivity && !matches!(self, Self::Fixed(_)) {
            let cost = |&(u, v): &Pair| if let Self::Costs = self { 1.0 + ((u + v) % 3) as f64 } else { 1.0 };
            options.limits.budget = Some(given.iter().map(cost).sum::<f64>().into());
        }
        let solution = fdc::solve(&network.with_masses(&self.masses(nodes)).unwrap(), &options).unwrap();
        gaps(options.problem, [solution.lower, solution.upper])
    }
}

fn gaps(problem: Problem, [lower, upper]: [f64; 2]) -> [f64; 2] {
    if problem.has_slem() { [1.0 - upper, 1.0 - lower] } else { [lower, upper] }
}

fn simple(edges: &[Pair]) -> (usize, Vec<Pair>) {
    let mut edges: Vec<_> =
        edges.iter().map(|&(u, v)| (u.min(v), u.max(v))).filter(|(u, v)| u != v).collect();
    edges.sort_unstable();
    edges.dedup();
    (1 + edges.iter().map(|edge| edge.1).max().unwrap(), edges)
}

fn pairs(nodes: usize) -> Vec<Pair> {
    (0..nodes).flat_map(|v| (0..v).map(move |u| (u, v))).collect()
}

fn subsets(pool: &[Pair], count: usize) -> Vec<Vec<Pair>> {
    let with = |last: usize| {
        subsets(&pool[..last], count - 1).into_iter().map(move |rest| [rest, vec![pool[last]]].concat())
    };
    if count == 0 { vec![Vec::new()] } else { (0..pool.len()).flat_map(with).collect() }
}

/// Connectivity, with these weights.
fn fixed(weights: Ranges) -> Options {
    let mut options = Options::default();
    (options.problem, options.limits.edge_weights) = (Problem::Connectivity, Some(weights));
    options
}

fn design(graph: impl Into<Topology>, change: Change, options: &Options) -> Design {
    fdc::design(graph, &change, options, |_, _| ()).unwrap()
}

/// Requires that the choice is the best, that it says so, and that no bound is false.
fn assert_best(kind: Kind, nodes: usize, given: &[Pair], count: usize, adds: bool) {
    let absent: Vec<_> = pairs(nodes).into_iter().filter(|pair| !given.contains(pair)).collect();
    let changed = |choice: &[Pair]| -> Vec<Pair> {
        pairs(nodes).into_iter().filter(|pair| given.contains(pair) != choice.contains(pair)).collect()
    };
    let graph = Topology::from_nodes(0..nodes, given.iter().copied())
        .unwrap()
        .with_masses(&kind.masses(nodes))
        .unwrap();
    let (change, links) = if adds {
        (Change::Add(count, Links::Absent), pairs(nodes))
    } else {
        (Change::Drop(count), given.into())
    };
    let options = kind.options(&links, given);
    let found = design(&graph, change, &options);
    let all = subsets(if adds { &absent } else { given }, count);
    let best = all.iter().map(|choice| kind.gaps(nodes, &changed(choice), given)[0]).fold(0.0, f64::max);

    let (problem, choice) = (options.problem, [&found.added[..], &found.dropped].concat());
    let ([reached, ceiling], plain) =
        (gaps(problem, [found.after.lower, found.after.upper]), kind.gaps(nodes, &changed(&choice), given));
    let bound = gaps(problem, [found.bound; 2])[0];
    assert_eq!(choice.len(), count);
    assert!(reached <= plain[1] + 1e-9 && plain[0] <= ceiling + 1e-9, "{found:?} is not the graph's optimum");
    assert!(bound >= best - 1e-9, "the bound {bound} is under {best}");
    if best > 1e-6 {
        assert_eq!(found.status, Outcome::Best);
        assert!(bound - reached < 5e-7, "{reached} is not within the tolerance of {bound}");
    }
    assert_eq!(fdc::check(&found.after.certificate.to_json()).unwrap().validity, fdc::Validity::Valid);
}

proptest! {
    #![proptest_config(seeded(44))]

    #[test]
    fn added_links_are_the_best(edges in connected(7), kind in 0..KINDS.len(), count in 1..3usize) {
        let (nodes, edges) = simple(&edges);
        prop_assume!(edges.len() + count <= pairs(nodes).len());
        assert_best(KINDS[kind], nodes, &edges, count, true);
    }

    #[test]
    fn dropped_edges_are_the_best(edges in connected(8), kind in 0..KINDS.len(), count in 1..3usize) {
        let (nodes, edges) = simple(&edges);
        prop_assume!(edges.len() + 1 >= nodes + count);
        assert_best(KINDS[kind], nodes, &edges, count, false);
    }

    #[test]
    fn failures_match_plain_solves(edges in connected(8), kind in 0..KINDS.len()) {
        let ((nodes, edges), kind) = (simple(&edges), KINDS[kind]);
        let network = Network::from_nodes(0..nodes, edges.clone()).unwrap().with_masses(&kind.masses(nodes)).unwrap();
        let options = kind.options(&edges, &edges);
        let found = fdc::failures(&network, &options, |_, _| ()).unwrap().failures;
        let gap = |figure: Option<f64>| figure.map_or(f64::NEG_INFINITY, |figure| gaps(options.problem, [figure; 2])[0]);
        assert!(found.len() == edges.len() && found.is_sorted_by_key(|failure| gap(failure.after)));
        for failure in found {
            let rest = [&edges[..failure.edge], &edges[failure.edge + 1..]].concat();
            assert_eq!(failure.bridge, Network::from_nodes(0..nodes, rest.clone()).is_err());
            let plain = kind.gaps(nodes, &rest, &edges);
            match failure.lower.zip(failure.upper).map(|bounds| gaps(options.problem, bounds.into())) {
                Some([reached, ceiling]) => assert!(reached <= plain[1] + 1e-9 && plain[0] <= ceiling + 1e-9),
                None => assert!(plain[0] <= 0.0),
            }
        }
    }
}

#[test]
fn links_join_the_parts_of_a_graph() {
    for kind in KINDS {
        assert_best(kind, 7, &[(0, 1), (1, 2), (3, 4), (4, 5), (3, 5)], 2, true);
    }
    let parts = Topology::from_nodes(0..6, [(0, 1), (1, 2), (3, 4), (4, 5)]).unwrap();
    let found = design(&parts, Change::Add(1, Links::Absent), &Options::default());
    assert_eq!((found.before.is_none(), found.figures()[0], found.added), (true, 1.0, vec![(1, 4)]));
}

#[test]
fn a_link_can_end_a_conflict_of_limits() {
    let mut options = Options::default();
    options.limits.self_weights = Some(Ranges::all(0.0..=0.0));
    let found = design(&spec("path:n=5"), Change::Add(1, Links::Absent), &options);
    assert_eq!(found.before.unwrap().status, Status::Infeasible);
    assert_eq!((found.added, found.after.status), (vec![(0, 4)], Status::Optimal));
}

#[test]
fn symmetry_and_unused_edges_save_solves() {
    let solves =
        |network: &Network, options: &Options| fdc::failures(network, options, |_, _| ()).unwrap().solves;
    assert_eq!(solves(&spec("petersen"), &Options::default()), 2);
    let (mut options, paw) =
        (Options::default(), Network::from_edges([(0, 1), (0, 2), (1, 2), (0, 3)]).unwrap());
    options.limits.edge_weights = Some(Ranges::by_ends([((1, 2), 0.0..=0.0)]));
    assert_eq!(solves(&paw, &options), 2);
    let chords = design(&spec("cycle:n=24"), Change::Add(1, Links::Absent), &Options::default());
    assert!(chords.status == Outcome::Best && chords.solves < 40, "{} solves for 11 orbits", chords.solves);
}

#[test]
fn untuned_weights_lose_their_edge_to_the_diagonal() {
    // Without one edge, the best weight of a cycle of six is on each edge of a path, whose slowest mode is known.
    let found = fdc::failures(&spec("cycle:n=6"), &Options::default(), |_, _| ()).unwrap();
    let slowest = 2.0 - 2.0 * (std::f64::consts::PI / 6.0).cos();
    assert_abs_diff_eq!(found.failures[0].untuned.unwrap(), 1.0 - 0.4 * slowest, epsilon = 1e-6);
    assert_abs_diff_eq!(found.failures[0].after.unwrap(), 1.0 - 0.5 * slowest, epsilon = 1e-6);
}

#[test]
fn each_step_is_the_optimum_of_its_links() {
    let network = spec("geometric:n=40,edges=70,seed=3");
    let found = design(&network, Change::Add(4, Links::Absent), &Options::default());
    assert_eq!((found.status, found.steps.len()), (Outcome::Found, 4));
    for step in &found.steps {
        let grown =
            Network::from_nodes(0..40, network.edges().chain(found.added[..step.links].iter().copied()));
        let slem = fdc::solve(&grown.unwrap(), &Options::default()).unwrap().slem;
        assert_abs_diff_eq!(step.after, slem, epsilon = 0.005 * (1.0 - slem));
    }
}

#[test]
fn the_cores_change_nothing() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let found = pool
            .install(|| design(&spec("scale-free:n=30,m=2,seed=4"), Change::Drop(3), &Options::default()));
        (found.dropped, found.after.slem, found.bound, found.solves)
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn an_interrupted_search_gives_a_whole_choice() {
    let (network, calls) = (spec("geometric:n=60,edges=110,seed=1"), AtomicUsize::new(0));
    let mut options = Options::default();
    options.monitor = Some(Monitor::new(move |_| calls.fetch_add(1, Ordering::Relaxed) < 150));
    let found = design(&network, Change::Add(6, Links::Absent), &options);
    assert_eq!(
        (found.status, found.cause, found.added.len()),
        (Outcome::Stopped, Some(Cause::Interrupted), 6)
    );
    assert!(found.bound <= found.after.upper && found.after.upper < found.before.unwrap().lower);
    assert_eq!(fdc::check(&found.after.certificate.to_json()).unwrap().validity, fdc::Validity::Valid);
}

#[test]
fn too_many_pairs_to_list_are_bounded_all_the_same() {
    let (options, path) = (fixed(Ranges::all(1.0..=1.0)), spec("path:n=700"));
    let (found, cycle) = (
        design(&path, Change::Add(1, Links::Absent), &options),
        2.0 - 2.0 * (std::f64::consts::TAU / 700.0).cos(),
    );
    assert!(found.after.lower > 0.99 * cycle && (cycle..0.1).contains(&found.bound), "{:?}", found.figures());
}

#[test]
fn fixed_weights_need_one_eigenvector_even_in_a_cluster() {
    let options = fixed(Ranges::all(1.0..=1.0));
    for graph in ["regular:n=600,d=4", "grid:rows=30,cols=31", "scale-free:n=700,m=2"] {
        let solution = proven(&spec(graph), &options);
        assert!(solution.engine == fdc::Engine::LowRank && solution.iterations <= 10, "{graph}");
    }
}

/// A walk over a small torus, and a link back to the last visit of each place that it comes to again.
fn track(poses: usize) -> (Vec<Pair>, Vec<Pair>) {
    let (mut place, mut last, mut closures) = ([0, 0], HashMap::new(), Vec::new());
    for pose in 0..poses {
        let axis = (pose / 5 * (pose / 5) * 7 / 11) % 2;
        place[axis] = (place[axis] + 1) % 23;
        closures.extend(last.insert(place, pose).map(|earlier| (earlier, pose)));
    }
    ((1..poses).map(|pose| (pose - 1, pose)).collect(), closures)
}

#[test]
fn fixed_weights_come_close_to_their_relaxation() {
    let ((path, closures), options) = (track(900), fixed(Ranges::all(1.0..=1.0)));
    let (count, whole) = (closures.len() / 4, Network::from_edges([&path[..], &closures].concat()).unwrap());
    let added = design(
        &Network::from_edges(path).unwrap(),
        Change::Add(count, Links::Pairs(closures.clone())),
        &options,
    );
    let dropped = design(&whole, Change::Drop(3 * count), &options);
    assert!(added.added.len() == count && added.added.iter().all(|link| closures.contains(link)));
    assert_eq!(dropped.after.weights.network().edge_count(), whole.edge_count() - 3 * count);
    for found in [added, dropped] {
        assert!(
            found.after.lower <= found.bound && found.after.lower > 0.4 * found.bound,
            "{} of {}",
            found.after.lower,
            found.bound
        );
        assert!(found.solves == 2 && found.steps.len() == 10);
    }
}

#[test]
fn a_few_fixed_links_are_exchanged_on_any_graph() {
    let (options, path) = (fixed(Ranges::all(1.0..=1.0)), spec("path:n=601"));
    let links = pairs(25).into_iter().map(|(u, v)| (25 * u, 25 * v)).collect();
    let found = design(&path, Change::Add(3, Links::Pairs(links)), &options);
    // Rounding alone reaches about half of what these links give.
    let rival = Network::from_edges(path.edges().chain([(25, 250), (175, 400), (250, 550)])).unwrap();
    assert!(found.after.lower > 0.9 * proven(&rival, &options).upper);
}

#[test]
fn weights_of_zero_do_not_let_a_drop_cut_the_graph() {
    let weights = [((0, 1), 2.0), ((0, 2), 0.0), ((0, 3), 1.0), ((1, 4), 2.0), ((3, 4), 2.0)];
    let network = Network::from_nodes(0..5, weights.map(|edge| edge.0)).unwrap();
    let options = fixed(Ranges::by_ends(weights.map(|(ends, weight)| (ends, weight..=weight))));
    let found = design(&network, Change::Drop(1), &options);
    assert!(found.dropped.len() == 1 && found.dropped != [(0, 2)]);
}
