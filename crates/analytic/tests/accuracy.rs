//! The roots at sizes that no solver reaches.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use fdc_analytic::{ClosedForm, closed_form, k_max};
use fdc_graph::family::{Core, Family, Shape, Star};

fn form(core: Core, n: u64, m: u64, shape: Option<Shape>) -> ClosedForm {
    closed_form(&Family::Star(Star { core, n, m, shape })).unwrap()
}

#[test]
fn gaps_keep_their_digits_up_to_a_million() {
    for m in [1, 2, 1000, 1_000_000] {
        let path = |nodes: u64| 2.0 * (PI / (2 * nodes) as f64).sin().powi(2);
        assert_relative_eq!(
            form(Core::Centres(1), 2, m, None).gap,
            path(2 * m + 1),
            max_relative = 1e-13,
            epsilon = 0.0
        );
        assert_relative_eq!(
            form(Core::Clique, 1_000_000, m, None).gap,
            path(2 * m + 2),
            max_relative = 1e-13,
            epsilon = 0.0
        );
        // A palm of one leaf is one more tail edge.
        assert_relative_eq!(
            form(Core::Clique, 5, m, Some(Shape::Palm(1))).gap,
            path(2 * m + 4),
            max_relative = 1e-13,
            epsilon = 0.0
        );
        for n in [3, 1000, 1_000_000] {
            // Equation (5) is n·tan(mθ)·tan(θ/2) = 2, which has no cancellation.
            let half = (form(Core::Centres(1), n, m, None).gap / 2.0).sqrt().asin();
            assert_relative_eq!(
                2.0 * m as f64 * half,
                (2.0 / (n as f64 * half.tan())).atan(),
                max_relative = 1e-13,
                epsilon = 0.0
            );
        }
    }
}

#[test]
fn the_two_regimes_of_kcs_meet_at_k_max() {
    for (n, m) in [(1_000_000, 2), (1000, 1000), (2, 1_000_000)] {
        let most = k_max(&Star { core: Core::Centres(1), n, m, shape: None }).unwrap();
        let [last, next] = [most, most + 1].map(|k| form(Core::Centres(k), n, m, None));
        assert_eq!((last.classes[1].kind.name(), next.classes[1].kind.name()), ("tail", "inner-tail"));
        assert_relative_eq!(last.gap, next.gap, max_relative = 1e-5, epsilon = 0.0);
        assert_relative_eq!(next.classes[1].weight, 0.5, max_relative = 1e-2);
    }
}
