//! Exact numbers: polynomials, their real roots, and the ordered field in which theorems are proven.

mod element;
mod field;
mod function;
mod isolate;
mod polynomial;
mod quotient;
mod rank;
mod resultant;
mod ring;
mod value;

pub use dashu_int::IBig as Whole;
pub use element::Element;
pub use field::{Field, HIGHEST_DEGREE, Watch};
pub use isolate::Root;
pub use polynomial::{Bivariate, Polynomial, Univariate};
pub use quotient::Quotient;
pub use ring::{Ring, from_big, to_big};
pub use value::Exact;
pub(crate) use value::{MOST_DEGREES, MOST_TERMS, folded};
