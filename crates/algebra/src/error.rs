//! What can be wrong with an expression, and where.

use crate::exact::{HIGHEST_DEGREE, MOST_DEGREES, MOST_TERMS};

/// The result of reading or evaluating an expression.
pub type Result<T> = std::result::Result<T, Error>;

/// The result of one operation, which does not know its place.
pub type Outcome<T> = std::result::Result<T, Fault>;

/// A fault, and its place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{fault}")]
pub struct Error {
    /// The bytes of the text that stand before it.
    pub place: usize,
    /// What is wrong.
    pub fault: Fault,
}

/// Why an expression has no value. The text gives the cause and the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// The text breaks the grammar, or names something unknown.
    #[error("{0}")]
    Syntax(String),
    /// The brackets are too deep.
    #[error("the expression is nested past the limit of {0} levels; flatten it")]
    TooDeep(usize),
    /// A number is too long.
    #[error("a number is past the limit of {} digits; use a smaller one", crate::decimal::MOST_DIGITS)]
    TooLarge,
    /// A divisor is exactly zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The bounds on a divisor hold zero. More bits may tell it from zero.
    #[error("division by zero, or by a number that cannot be told from it")]
    NearZero,
    /// The bounds on a value are too far apart. More bits may bring them closer.
    #[error("the value cannot be worked out to enough digits; simplify the expression")]
    Vague,
    /// A square root, or another fractional power, is taken of a negative number.
    #[error("the root of a negative number is not real")]
    NegativeRoot,
    /// An exponent is irrational, varies with the unknown, or has a large denominator.
    #[error("an exponent must be a whole number or a simple fraction")]
    Exponent,
    /// A function with a corner or a jump is taken of the unknown.
    #[error("min, max and mod cannot be taken of the unknown; use them on the parameters alone")]
    NotSmooth,
    /// An expression has a multiple root, or is zero throughout.
    #[error(
        "its root cannot be singled out, since it may be a multiple one; write it with simple roots, as cos(x/2) has those of cos(x) + 1"
    )]
    UnclearRoot,
    /// The search for a root was given up.
    #[error("its roots could not be told apart within the limit on steps; simplify it")]
    TangledRoots,
    /// A polynomial is too long.
    #[error(
        "a degree is past the limit: a polynomial whose root is taken may have degree {HIGHEST_DEGREE}, and a formula degree {MOST_DEGREES} and {MOST_TERMS} terms"
    )]
    HighDegree,
    /// An expression has no exact value in a field.
    #[error(
        "it is not algebraic in a form that is followed: cosines must be of fixed fractions of pi or of multiples of theta/2, mod must be of constants, and an equation must have rational coefficients"
    )]
    Transcendental,
    /// A root or a cosine is not among the radicals that were given.
    #[error("the value of a root or a cosine is not given")]
    NoRadical,
    /// A polynomial does not define a field.
    #[error("the field's polynomial has a factor, or lacks the root that is named")]
    NoField,
    /// The last member of a span is not like those before it.
    #[error("a number that is not zero throughout may be so at the last member")]
    Exceptional,
    /// The caller ended the work.
    #[error("the work was stopped")]
    Stopped,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        error.fault
    }
}

impl Fault {
    pub(crate) fn at(self, place: usize) -> Error {
        Error { place, fault: self }
    }

    /// Whether it is a limit on size that was passed.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::TooDeep(_) | Self::TooLarge | Self::HighDegree)
    }

    /// Whether narrower bounds may make it go away.
    pub(crate) fn is_doubt(&self) -> bool {
        matches!(self, Self::NearZero | Self::Vague | Self::UnclearRoot)
    }
}

/// Refuses an unknown word, and offers the nearest of the known ones, which come most likely first.
pub fn suggestion<'a>(noun: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let word: String = word.chars().take(40).collect();
    let distance = |name: &str| strsim::damerau_levenshtein(&word.to_lowercase(), &name.to_lowercase());
    let known: Vec<_> = known.into_iter().collect();
    match known.iter().min_by_key(|name| distance(name)) {
        Some(nearest) if distance(nearest) <= word.chars().count().div_ceil(2) => {
            format!("unknown {noun} {word:?}; did you mean {nearest:?}?")
        }
        Some(_) => format!("unknown {noun} {word:?}; use one of {}", known.join(", ")),
        None => format!("unknown {noun} {word:?}; remove it"),
    }
}
