//! An expression as a quotient of polynomials in n and its unknown, which is s itself or the θ of s = cos θ.
//!
//! With c = cos θ/2 and σ = sin θ/2, the sine and the cosine of a multiple of θ/2 are polynomials in s, times one of
//! 1, c, σ and cσ. Neither c nor σ is zero for 0 < θ < π. So an equation whose terms all have the same one of those
//! four has the roots of a quotient in s.

use num_traits::{Signed, ToPrimitive};

use super::value::{MOST_DEGREES, on_multiples, within_limits};
use super::{Bivariate, Exact, Field, Quotient, Ring};
use crate::error::Outcome;
use crate::real::by_squaring;
use crate::{Domain, Expression, Fault, Operation, Rational, Result};

/// A quotient in s and n, times c if the first flag is set, and times σ if the second is.
#[derive(Clone)]
struct Wave(Quotient, [bool; 2]);

#[derive(Clone)]
enum Value {
    Wave(Wave),
    /// A multiple of θ.
    Angle(Rational),
}

/// c² = (1 + s)/2 and σ² = (1 − s)/2.
fn squares() -> [Quotient; 2] {
    let (one, s) = (Bivariate::one(), Bivariate::variable());
    [one.plus(&s), one.minus(&s)].map(|top| Quotient::new(top, one.plus(&one)))
}

impl Wave {
    fn plain(quotient: Quotient) -> Self {
        Self(quotient, [false; 2])
    }

    fn negated(&self) -> Self {
        Self(self.0.negated(), self.1)
    }

    fn plus(&self, other: &Self) -> Outcome<Self> {
        match [self, other].map(|wave| wave.0.top().is_zero()) {
            [true, _] => Ok(other.clone()),
            [_, is_zero] if is_zero || self.1 == other.1 => Ok(Self(self.0.plus(&other.0), self.1)),
            _ => Err(Fault::Transcendental),
        }
    }

    fn times(&self, other: &Self) -> Outcome<Self> {
        let shared = (0..2).filter(|&half| self.1[half] && other.1[half]);
        let product = shared.fold(self.0.times(&other.0), |product, half| product.times(&squares()[half]));
        within_limits(&product).map(|()| Self(product, [0, 1].map(|half| self.1[half] != other.1[half])))
    }

    /// The sine and the cosine of a multiple of θ. Both follow f(k + 1) = 2c·f(k) − f(k − 1), in steps of θ/2.
    fn sin_cos(angle: &Rational) -> Outcome<[Self; 2]> {
        let halves = Some(angle + angle).filter(Rational::is_integer).ok_or(Fault::Transcendental)?;
        let steps =
            halves.abs().to_usize().filter(|&steps| steps <= MOST_DEGREES).ok_or(Fault::HighDegree)?;
        let twice = Self(2.into(), [true, false]);
        let run = |start: [Self; 2]| {
            let next = |[before, last]: [Self; 2], _| {
                Outcome::Ok([last.clone(), twice.times(&last)?.plus(&before.negated())?])
            };
            (0..steps).try_fold(start, next).map(|[reached, _]| reached)
        };
        let sine = run([Self::plain(0.into()), Self(1.into(), [false, true])])?;
        let cosine = run([Self::plain(1.into()), Self(1.into(), [true, false])])?;
        Ok([if halves.is_negative() { sine.negated() } else { sine }, cosine])
    }
}

/// The field decides what depends on n alone.
struct Functions<'f>(&'f Field);

impl Functions<'_> {
    fn recip(&self, wave: &Wave) -> Outcome<Wave> {
        // The divisor must not vanish for every s at some n.
        self.0.sign(&Bivariate::constant(wave.0.top().leading()))?;
        let Wave(product, _) = wave.times(&Wave(1.into(), wave.1))?;
        Ok(Wave(product.recip().ok_or(Fault::DivisionByZero)?, wave.1))
    }

    fn on_waves(&self, operation: Operation, waves: &[&Wave]) -> Outcome<Wave> {
        let (a, b) = (waves[0], waves[waves.len() - 1]);
        let is_known = |wave: &&Wave| !wave.0.has_x() && wave.1 == [false; 2];
        match operation {
            Operation::Negate => Ok(a.negated()),
            Operation::Add => a.plus(b),
            Operation::Subtract => a.plus(&b.negated()),
            Operation::Multiply => a.times(b),
            Operation::Divide => a.times(&self.recip(b)?),
            Operation::Power
                if let Some(power) = b.0.fraction().filter(|power| power.is_integer() && is_known(&b)) =>
            {
                let base = if power.is_negative() { self.recip(a)? } else { a.clone() };
                by_squaring(&base, power.numer(), Wave::plain(1.into()), Wave::times)
            }
            _ if waves.iter().all(is_known) => {
                let numbers = waves.iter().map(|wave| self.0.number(&wave.0)).collect::<Outcome<Vec<_>>>()?;
                let value =
                    Exact { field: self.0, radicals: &[] }.on_numbers(operation, &Vec::from_iter(&numbers));
                let value = value
                    .map_err(|fault| if fault == Fault::NoRadical { Fault::Transcendental } else { fault });
                Ok(Wave::plain(value?.quotient().clone()))
            }
            _ => Err(Fault::Transcendental),
        }
    }

    fn on_angle(&self, operation: Operation, angle: &Rational) -> Outcome<Wave> {
        match (operation, Wave::sin_cos(angle)?) {
            (Operation::Sin, [sine, _]) => Ok(sine),
            (Operation::Cos, [_, cosine]) => Ok(cosine),
            (Operation::Tan, [sine, cosine]) => sine.times(&self.recip(&cosine)?),
            _ => Err(Fault::Transcendental),
        }
    }
}

impl Domain for Functions<'_> {
    type Value = Value;

    fn number(&self, number: &Rational) -> Outcome<Value> {
        Ok(Value::Wave(Wave::plain(number.into())))
    }

    fn apply(&self, operation: Operation, operands: &[Value]) -> Outcome<Value> {
        let waves =
            operands.iter().map(|operand| if let Value::Wave(wave) = operand { Some(wave) } else { None });
        let wave = match (operands, waves.collect::<Option<Vec<_>>>()) {
            ([], _) => return Err(Fault::Transcendental),
            (_, Some(waves)) => self.on_waves(operation, &waves)?,
            ([Value::Angle(angle)], _) if operation != Operation::Negate => {
                self.on_angle(operation, angle)?
            }
            _ => {
                let factor = |operand: &Value| match operand {
                    Value::Wave(Wave(quotient, flags)) => {
                        (quotient.fraction().filter(|_| *flags == [false; 2]), false)
                    }
                    Value::Angle(angle) => (Some(angle.clone()), true),
                };
                return on_multiples(operation, operands.iter().map(factor).collect()).map(Value::Angle);
            }
        };
        within_limits(&wave.0).map(|()| Value::Wave(wave))
    }
}

impl Expression {
    /// It as a quotient in x and n, where its variables are n and then x.
    pub fn quotient(&self, field: &Field) -> Result<Quotient> {
        self.function(field, Value::Wave(Wave::plain(Bivariate::variable().into())))
    }

    /// A quotient in x = cos θ and n that has its roots, where its variables are n and then θ.
    pub fn quotient_in_cosine(&self, field: &Field) -> Result<Quotient> {
        self.function(field, Value::Angle(Rational::from_integer(1.into())))
    }

    fn function(&self, field: &Field, unknown: Value) -> Result<Quotient> {
        let n = Value::Wave(Wave::plain(field.parameter().into()));
        match self
            .evaluate(&Functions(field), |variable| if variable == 0 { &n } else { &unknown }.clone())?
        {
            Value::Wave(Wave(quotient, _)) => Ok(quotient),
            Value::Angle(_) => Err(Fault::Transcendental.at(self.place())),
        }
    }
}
