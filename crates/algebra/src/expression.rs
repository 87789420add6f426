//! An expression, as steps in postfix order. Evaluating it needs no recursion, however long it is.

use crate::error::Outcome;
use crate::{Rational, Result};

/// What an expression can do with the values before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named after its sign or its function")]
pub(crate) enum Operation {
    Pi,
    Negate,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Mod,
    Min,
    Max,
}

impl Operation {
    /// The number of its operands.
    pub(crate) fn arity(self) -> usize {
        match self {
            Self::Pi => 0,
            Self::Negate | Self::Sqrt | Self::Sin | Self::Cos | Self::Tan => 1,
            _ => 2,
        }
    }
}

/// A kind of value in which expressions can be evaluated.
pub(crate) trait Domain {
    /// The values.
    type Value;

    /// The value of a number that is written out.
    fn number(&self, number: &Rational) -> Outcome<Self::Value>;

    /// The result of an operation, which is given as many operands as it takes.
    fn apply(&self, operation: Operation, operands: &[Self::Value]) -> Outcome<Self::Value>;
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Number(Rational),
    /// A variable goes by its position among the names that the parser was given.
    Variable(usize),
    Apply(Operation),
}

/// A parsed expression.
#[derive(Clone, Debug)]
pub struct Expression {
    /// Each step comes with its place in the text.
    pub(crate) steps: Vec<(Step, usize)>,
}

/// What is to take the place of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// This number.
    Whole(i64),
    /// The variable at this position.
    Variable(usize),
}

impl From<Rational> for Expression {
    fn from(number: Rational) -> Self {
        Self { steps: vec![(Step::Number(number), 0)] }
    }
}

impl Expression {
    /// The expression in which each variable has been replaced by its meaning.
    pub fn with(&self, meanings: &[Meaning]) -> Self {
        let replace = |(step, place): &(Step, usize)| match step {
            Step::Variable(position) => match meanings[*position] {
                Meaning::Whole(value) => (Step::Number(Rational::from_integer(value.into())), *place),
                Meaning::Variable(other) => (Step::Variable(other), *place),
            },
            _ => (step.clone(), *place),
        };
        Self { steps: self.steps.iter().map(replace).collect() }
    }

    /// Its value, where `variable` gives that of each variable.
    pub(crate) fn evaluate<D: Domain>(
        &self,
        domain: &D,
        variable: impl Fn(usize) -> D::Value,
    ) -> Result<D::Value> {
        let mut stack = Vec::new();
        for (step, place) in &self.steps {
            let value = match step {
                Step::Number(number) => domain.number(number),
                Step::Variable(position) => Ok(variable(*position)),
                Step::Apply(operation) => {
                    let first = stack.len() - operation.arity();
                    domain.apply(*operation, &stack[first..]).inspect(|_| stack.truncate(first))
                }
            };
            stack.push(value.map_err(|fault| fault.at(*place))?);
        }
        Ok(stack.pop().expect("the parser leaves one value"))
    }

    /// Each variable that it names, with its place in the text.
    pub fn variables(&self) -> impl Iterator<Item = (usize, usize)> {
        self.steps.iter().filter_map(|(step, place)| match step {
            Step::Variable(position) => Some((*position, *place)),
            _ => None,
        })
    }

    /// Whether it names this variable.
    pub fn has_variable(&self, variable: usize) -> bool {
        self.variables().any(|(named, _)| named == variable)
    }

    /// The variable that is all of it, if there is one.
    pub fn bare_variable(&self) -> Option<usize> {
        if let [(Step::Variable(position), _)] = self.steps[..] { Some(position) } else { None }
    }

    /// The place in the text at which its first operand starts.
    pub fn place(&self) -> usize {
        self.steps.iter().map(|step| step.1).min().unwrap_or(0)
    }
}
