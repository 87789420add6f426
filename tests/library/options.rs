//! The builder, and pins and limits that are given by name.

use fdc::{Change, Costs, Engine, Links, Network, Options, Pins, Problem, Ranges};

use crate::support::proven;

fn kite() -> Network {
    Network::from_edges([("d", "c"), ("c", "b"), ("b", "a"), ("a", "c")]).unwrap()
}

#[test]
fn digits_outrank_within_and_within_outranks_tol() {
    let width = |options: &Options| {
        let solution = proven(&kite(), options);
        solution.upper - solution.lower
    };
    let mut options = Options::builder().tol(1e-300).build().unwrap();
    options.within = Some(1.0);
    assert!(width(&options) > 1e-14);
    options.digits = Some(15);
    assert!(width(&options) < 1e-14);
}

#[test]
fn the_builder_refuses_what_a_solve_would() {
    assert!(Options::builder().within(100.0).build().is_err());
    assert!(Options::builder().tolerances(1e-9, -1.0).build().is_err());
    assert!(Options::builder().digits(30).engine(Engine::Native).build().is_err());
}

#[test]
fn names_give_the_problem_that_places_do() {
    let (network, free) = (kite(), f64::NEG_INFINITY..=f64::INFINITY);
    let named = Options::builder()
        .pins(Pins::by_names([(("a", "b"), 0.125)], &network).unwrap())
        .edge_weights(Ranges::by_names([(("c", "d"), 0.0..=0.25)]))
        .self_weights(Ranges::by_node_names([("b", 0.625..=1.0)]))
        .costs(Costs::by_names([(("c", "a"), 3.0)]));
    let placed = Options::builder()
        .pins(Pins::new([(2, 0.125)]))
        .edge_weights(Ranges::by_ends([((0, 1), 0.0..=0.25)]))
        .self_weights(Ranges::each([free.clone(), free.clone(), 0.625..=1.0, free]))
        .costs(Costs::each([1.0, 1.0, 1.0, 3.0]));
    let [named, placed] =
        [named, placed].map(|options| proven(&network, &options.budget(1.0).build().unwrap()));
    assert_eq!(named.certificate.to_json(), placed.certificate.to_json());
}

#[test]
fn a_name_that_does_not_fit_is_refused() {
    let refusal = |ranges| {
        fdc::solve(&kite(), &Options::builder().edge_weights(ranges).build().unwrap())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(Ranges::by_names([(("a", "z"), 0.0..=1.0)])).contains(r#"node "z" is unknown"#));
    assert!(refusal(Ranges::by_names([(("a", "d"), 0.0..=1.0)])).contains("is not an edge"));
    assert!(refusal(Ranges::by_node_names([("a", 0.0..=1.0)])).contains("name both ends"));
    assert!(Pins::by_names([(("a", "d"), 0.1)], &kite()).unwrap_err().to_string().contains("is not an edge"));
}

#[test]
fn a_named_limit_may_speak_of_a_link_that_is_yet_to_be_added() {
    let options =
        Options::builder().problem(Problem::Fmmc).edge_weights(Ranges::by_names([(("a", "d"), 0.0..=0.0)]));
    let design =
        fdc::design(&kite(), &Change::Add(1, Links::Absent), &options.build().unwrap(), |_, _| ()).unwrap();
    let (network, (u, v)) =
        (design.after.weights.network(), design.after.weights.network().edges().last().unwrap());
    let mut ends = [u, v].map(|node| network.names().nth(node).unwrap());
    ends.sort_unstable();
    assert_eq!(ends, ["b", "d"]);
}
