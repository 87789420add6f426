//! Writes expressions and quotients, in the syntax that is read here or in LaTeX.

use num_traits::Signed;

use crate::error::Outcome;
use crate::exact::{Bivariate, Polynomial, Quotient, Ring, Univariate, folded};
use crate::{Domain, Expression, Operation, Rational};

/// A way to write formulas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// That of a family file.
    Plain,
    /// LaTeX's mathematics.
    Latex,
}

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone)]
pub(crate) struct Printed {
    text: String,
    binding: Binding,
    /// Its value, if it has no variable and is a fraction.
    value: Option<Rational>,
}

impl Printed {
    fn new(text: String, binding: Binding) -> Self {
        Self { text, binding, value: None }
    }
}

impl Style {
    fn bracketed(self, text: &str) -> String {
        if self == Self::Plain { format!("({text})") } else { format!("\\left({text}\\right)") }
    }

    /// An operand, in brackets unless it binds at least so tightly. A leading minus is bracketed unless it `may_lead`.
    fn operand(self, printed: &Printed, least: Binding, may_lead: bool) -> String {
        let is_safe = printed.binding >= least && (may_lead || !printed.text.starts_with('-'));
        if is_safe { printed.text.clone() } else { self.bracketed(&printed.text) }
    }

    fn call(self, operation: Operation, operands: &[Printed]) -> String {
        let name = format!("{operation:?}").to_lowercase();
        let list = operands.iter().map(|operand| &*operand.text).collect::<Vec<_>>().join(", ");
        match (self, operation) {
            (Self::Plain, Operation::Pi) => name,
            (Self::Plain, _) => format!("{name}({list})"),
            (Self::Latex, Operation::Pi) => "\\pi".into(),
            (Self::Latex, Operation::Sqrt) => format!("\\sqrt{{{list}}}"),
            (Self::Latex, _) => format!("\\operatorname{{{name}}}{}", self.bracketed(&list)),
        }
    }
}

impl Domain for Style {
    type Value = Printed;

    fn number(&self, number: &Rational) -> Outcome<Printed> {
        let number = number.reduced();
        let text = match (self, number.is_integer()) {
            (Self::Latex, false) => {
                let sign = if number.is_negative() { "-" } else { "" };
                format!("{sign}\\frac{{{}}}{{{}}}", number.numer().abs(), number.denom())
            }
            _ => number.to_string(),
        };
        let binding = if number.is_integer() { Binding::Atom } else { Binding::Product };
        Ok(Printed { text, binding, value: Some(number) })
    }

    fn apply(&self, operation: Operation, operands: &[Printed]) -> Outcome<Printed> {
        use Binding::{Atom, Power, Product, Sum};
        if let Some(value) = folded(operation, operands.iter().map(|operand| operand.value.clone())) {
            return self.number(&value);
        }
        let left = |least| self.operand(&operands[0], least, least < Atom);
        let right = |least| self.operand(&operands[operands.len() - 1], least, false);
        let (text, binding) = match (operation, self) {
            (Operation::Multiply, _) if operands[0].text == "1" => return Ok(operands[1].clone()),
            (Operation::Multiply | Operation::Divide, _) if operands[1].text == "1" => {
                return Ok(operands[0].clone());
            }
            (Operation::Negate, _) => (format!("-{}", right(Product)), Product),
            (Operation::Add, _) => (format!("{} + {}", left(Sum), right(Product)), Sum),
            (Operation::Subtract, _) => (format!("{} - {}", left(Sum), right(Product)), Sum),
            (Operation::Multiply, Self::Plain) => (format!("{}*{}", left(Product), right(Power)), Product),
            (Operation::Multiply, Self::Latex) => {
                let is_figure = right(Product).starts_with(char::is_numeric) || operands[1].value.is_some();
                (
                    format!("{} {}{}", left(Product), if is_figure { "\\cdot " } else { "" }, right(Product)),
                    Product,
                )
            }
            (Operation::Divide, Self::Plain) => (format!("{}/{}", left(Product), right(Power)), Product),
            (Operation::Divide, Self::Latex) => {
                (format!("\\frac{{{}}}{{{}}}", left(Sum), operands[1].text), Product)
            }
            (Operation::Power, Self::Plain) => (format!("{}^{}", left(Atom), right(Atom)), Power),
            (Operation::Power, Self::Latex) => (format!("{}^{{{}}}", left(Atom), operands[1].text), Power),
            _ => (self.call(operation, operands), Atom),
        };
        Ok(Printed::new(text, binding))
    }
}

impl Expression {
    /// It as text, with these names for its variables. What is a fraction is worked out.
    pub fn written(&self, names: &[&str], style: Style) -> String {
        let printed = self.evaluate(&style, |variable| Printed::new(names[variable].into(), Binding::Atom));
        printed.expect("printing cannot fail").text
    }
}

/// The terms of a polynomial, from the highest power down, or up if that saves a leading minus.
/// `size` writes a coefficient that is not negative.
fn sum<R: Ring>(polynomial: &Polynomial<R>, name: &str, size: impl Fn(&R) -> Printed) -> Printed {
    let mut sum = Printed::new(String::new(), Binding::Atom);
    let mut terms: Vec<_> =
        polynomial.coefficients().iter().enumerate().filter(|(_, a)| !a.is_zero()).collect();
    if !polynomial.is_negative() || terms[0].1.is_negative() {
        terms.reverse();
    }
    for (power, a) in terms {
        let factor = size(&if a.is_negative() { a.negated() } else { a.clone() });
        let variable = if power == 1 { name.into() } else { format!("{name}^{power}") };
        let term = match power {
            0 if a.is_negative() && factor.binding == Binding::Sum => {
                Printed::new(Style::Plain.bracketed(&factor.text), Binding::Atom)
            }
            0 => factor,
            _ if factor.text == "1" => Printed::new(variable, Binding::Power),
            _ => Printed::new(
                format!("{}*{variable}", Style::Plain.operand(&factor, Binding::Product, true)),
                Binding::Product,
            ),
        };
        let (sign, binding) = match (sum.text.is_empty(), a.is_negative()) {
            (true, false) => ("", term.binding),
            (true, true) => ("-", Binding::Product),
            (false, is_negative) => (if is_negative { " - " } else { " + " }, Binding::Sum),
        };
        sum = Printed::new(sum.text + sign + &term.text, binding);
    }
    if sum.text.is_empty() { Printed::new("0".into(), Binding::Atom) } else { sum }
}

impl Quotient {
    /// It in the syntax of a family file, with these names for n and for x.
    pub fn written(&self, [n, x]: [&str; 2]) -> String {
        let in_n = |a: &Univariate| sum(a, n, |whole| Printed::new(whole.to_string(), Binding::Atom));
        let part =
            |part: &Bivariate| if part.degree() == 0 { in_n(&part.leading()) } else { sum(part, x, in_n) };
        let [top, bottom] = [self.top(), self.bottom()].map(part);
        Style::Plain.apply(Operation::Divide, &[top, bottom]).expect("printing cannot fail").text
    }
}
