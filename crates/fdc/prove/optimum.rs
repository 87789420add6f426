//! Writes down the optimum that a search found: its polynomial, and its closed form where that is short.

use fdc_algebra::exact::{Bivariate, Quotient, Ring, Univariate};
use fdc_proof::theorem::Theorem;
use fdc_search::Found;

/// Square factors are taken out of a root up to the square of this.
const TRIAL_DIVISORS: u32 = 1000;

/// The optimum, in the words of a certificate.
#[derive(Clone)]
pub(super) struct Optimum {
    /// It has no subject and no cases yet.
    pub(super) theorem: Theorem,
    pub(super) degree: usize,
    /// The values of the roots in its closed form, in n and the optimum x.
    pub(super) radicals: Vec<Quotient>,
}

impl Optimum {
    pub(super) fn of(found: &Found, open: &str) -> Self {
        let x = Bivariate::variable();
        let (slem, radicals) = match found.polynomial.coefficients() {
            [constant, leading] => {
                let [top, bottom] = [constant.negated(), leading.clone()].map(Bivariate::constant);
                (Some(Quotient::new(top, bottom).written([open, "s"])), Vec::new())
            }
            [c, b, a] => {
                let (root, radical) = quadratic([a, b, c], found.above == 0, &x, open);
                (Some(root), vec![radical])
            }
            [c, odd, b, other, a] if odd.is_zero() && other.is_zero() => {
                let (square, radical) = quadratic([a, b, c], found.above == 0, &x.times(&x), open);
                (Some(format!("sqrt({square})")), vec![radical, x.into()])
            }
            _ => (None, Vec::new()),
        };
        let polynomial = Quotient::from(found.polynomial.clone()).written([open, "s"]);
        let theorem = Theorem {
            family: None,
            graph: None,
            polynomial,
            root: found.skipped + 1,
            slem,
            cases: Vec::new(),
        };
        Self { theorem, degree: found.polynomial.degree(), radicals }
    }
}

/// A root y of ay² + by + c as text, and the square root in that as a quotient in y.
fn quadratic([a, b, c]: [&Univariate; 3], is_larger: bool, y: &Bivariate, open: &str) -> (String, Quotient) {
    let twice = a.plus(a);
    let (factor, radicand) = without_squares(b.times(b).minus(&twice.times(&c.plus(c))));
    let root = format!("sqrt({})", Quotient::from(radicand).written([open, ""]));
    let factor = if is_larger { factor } else { factor.negated() };
    let top = Bivariate::from_iter([b.negated(), factor.clone()]);
    let text = Quotient::new(top, Bivariate::constant(twice.clone())).written([open, &root]);
    let slope = y.times(&Bivariate::constant(twice)).plus(&Bivariate::constant(b.clone()));
    (text, Quotient::new(slope, Bivariate::constant(factor)))
}

/// A factor and a radicand, such that the polynomial is factor²·radicand.
fn without_squares(polynomial: Univariate) -> (Univariate, Univariate) {
    let repeated = polynomial.gcd(&polynomial.derivative()).primitive();
    let divisors =
        [repeated].into_iter().chain((2..TRIAL_DIVISORS).map(|divisor| Univariate::whole(divisor.into())));
    let (mut factor, mut radicand) = (Univariate::one(), polynomial);
    for divisor in divisors.filter(|divisor| *divisor != Univariate::one()) {
        while let Some(rest) = radicand.over(&divisor.times(&divisor)) {
            (factor, radicand) = (factor.times(&divisor), rest);
        }
    }
    (factor, radicand)
}
