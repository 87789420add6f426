//! The ordered field in which one graph, or a whole stretch of members, is proven.
//!
//! For each whole n of a span, let x(n) be the real root of p(x, n) that has a given number of larger ones. A polynomial
//! q(x, n) then has a value at each n, and [`Field::sign`] gives a sign that holds at all of them. Where that is not
//! so, it keeps the sign at the top of the span, and raises the span's first n until it is. So whatever was decided in a
//! field holds from [`Field::first`] on. One graph is a span of one member, whose polynomials have no n.
//!
//! Between two real roots of p's leading coefficient and discriminant, x(n) is continuous. If the resultant of p and q
//! has no root there either, q(x(n), n) is never zero, and keeps its sign. So it is enough to take the sign at the
//! whole numbers next to each root of those three. Nothing here needs p to be irreducible.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use dashu_int::IBig;

use super::{Bivariate, Ring, Root, Univariate};
use crate::Fault;
use crate::error::Outcome;

/// The highest degree in x of a polynomial whose root is taken.
pub const HIGHEST_DEGREE: usize = 64;
/// At one member, a sign is first looked for with this many bits, which mostly saves the resultant.
const QUICK_BITS: usize = 1024;

/// It is asked between steps whether the work is to go on.
pub type Watch = Arc<dyn Fn() -> bool + Send + Sync>;

/// The polynomials in x over Q(n), modulo p, ordered by one real root of p.
pub struct Field {
    pub(super) modulus: Bivariate,
    /// So many real roots of the modulus are above x.
    above: usize,
    first: RefCell<IBig>,
    last: Option<IBig>,
    pub(super) member: Option<i64>,
    /// The whole numbers next to the roots of the leading coefficient and the discriminant.
    breaks: Vec<IBig>,
    roots: RefCell<HashMap<IBig, Root>>,
    signs: RefCell<HashMap<Bivariate, Ordering>>,
    watch: Watch,
}

impl Field {
    /// Q(n) on the whole numbers from `first` to `last`, or Q if those are the same.
    pub fn rational(first: i64, last: Option<i64>, watch: Watch) -> Self {
        Self {
            modulus: Bivariate::variable(),
            above: 0,
            first: RefCell::new(first.into()),
            last: last.map(IBig::from),
            member: last.filter(|&last| last == first),
            breaks: Vec::new(),
            roots: RefCell::default(),
            signs: RefCell::default(),
            watch,
        }
    }

    /// A field on the same span, whose x is the root of `modulus` that has so many larger real ones.
    pub fn with_root(&self, modulus: &Bivariate, above: usize) -> Outcome<Self> {
        let modulus = self.specialised(modulus);
        let (first, last, watch) = (self.first.clone(), self.last.clone(), self.watch.clone());
        let mut field =
            Self { modulus, above, first, last, member: self.member, ..Self::rational(0, None, watch) };
        let critical =
            field.resultant(&field.modulus, &field.modulus.derivative())?.times(&field.modulus.leading());
        if !critical.is_zero() {
            field.breaks = critical.breaks(&field.first.borrow(), field.last.as_ref());
        }
        field.decide(&critical, |_, _| Some(())).map_err(|_| Fault::NoField)?;
        Ok(field)
    }

    /// The first n from which all that was decided so far holds, unless it is past 64 bits.
    pub fn first(&self) -> Option<i64> {
        i64::try_from(&*self.first.borrow()).ok()
    }

    /// The one member, if the span started with no other.
    pub fn member(&self) -> Option<i64> {
        self.member
    }

    /// Fails once the work is to stop.
    pub fn go_on(&self) -> Outcome<()> {
        if (self.watch)() { Ok(()) } else { Err(Fault::Stopped) }
    }

    /// At one member, n gives way to its value.
    pub(super) fn specialised(&self, q: &Bivariate) -> Bivariate {
        self.member.map_or_else(|| q.clone(), |n| q.map(|a| Univariate::whole(a.at(&n.into()))))
    }

    /// A multiple of q by a power of p's leading coefficient, modulo p.
    pub(super) fn remainder(&self, q: &Bivariate) -> Bivariate {
        let [_, remainder] = q.pseudo_divide(&self.modulus);
        remainder
    }

    /// The sign of q(x(n), n) at every n from [`first`](Self::first) on, which this may raise.
    pub(super) fn sign(&self, q: &Bivariate) -> Outcome<Ordering> {
        if let Some(&known) = self.signs.borrow().get(q) {
            return Ok(known);
        }
        self.go_on()?;
        let remainder = self.remainder(q);
        if remainder.is_zero() {
            return Ok(Ordering::Equal);
        }
        let quick = |n: IBig| self.with_root_at(&n, |x| x.sign(&q.at_member(&n), QUICK_BITS));
        if let Some(sign) = self.member.and_then(|n| quick(n.into())) {
            return Ok(sign);
        }
        let critical = self.resultant(&self.modulus, &remainder.primitive())?.times(&remainder.content());
        let sign = self.decide(&critical, |n, x| x.sign(&q.at_member(n), usize::MAX))?;
        self.signs.borrow_mut().insert(q.clone(), sign);
        Ok(sign)
    }

    /// The answer to a question about n and x(n), at the top of the span. It must be one that can change only at a root of
    /// `critical`, or where x(n) is not continuous. The span is cut where it first does, or where `critical` is zero.
    pub(super) fn decide<T: PartialEq>(
        &self,
        critical: &Univariate,
        ask: impl Fn(&IBig, &mut Root) -> Option<T>,
    ) -> Outcome<T> {
        if critical.is_zero() {
            return Err(Fault::NoField);
        }
        let first = self.first.borrow().clone();
        let mut members = critical.breaks(&first, self.last.as_ref());
        members.extend(self.breaks.iter().filter(|&n| *n >= first).cloned());
        members.push(self.last.clone().unwrap_or(first));
        members.sort_unstable();
        members.dedup();
        let answer = |n: &IBig| (!critical.at(n).is_zero()).then(|| self.with_root_at(n, |x| ask(n, x)))?;
        let top = members.pop().and_then(|n| answer(&n)).ok_or(Fault::Exceptional)?;
        if let Some(other) = members.iter().rev().find(|n| answer(n).as_ref() != Some(&top)) {
            self.first.replace(other + 1);
        }
        Ok(top)
    }

    /// Asks something of x(n), if that exists. The discriminant must not be zero at n.
    fn with_root_at<T>(&self, n: &IBig, ask: impl FnOnce(&mut Root) -> Option<T>) -> Option<T> {
        match self.roots.borrow_mut().entry(n.clone()) {
            Entry::Occupied(root) => ask(root.into_mut()),
            Entry::Vacant(place) => ask(place.insert(self.modulus.at_member(n).roots().nth(self.above)?)),
        }
    }
}
