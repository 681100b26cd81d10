//! Arithmetic that records itself.

use core::{
    cell::RefCell,
    iter::{Product, Sum},
    ops::{Add, Mul, Neg, Sub},
};

use septet_core::{Felt, FieldElement};

use super::{Graph, Node, NodeId};

/// A polynomial in the cells of a row and the next. It mixes with `u64` and `Felt` constants.
#[derive(Clone, Copy, Debug)]
pub struct Expr<'a>(Kind<'a>);

#[derive(Clone, Copy, Debug)]
enum Kind<'a> {
    Constant(Felt),
    Recorded(&'a RefCell<Graph>, NodeId),
}

impl<'a> Expr<'a> {
    /// The constant 0.
    pub const ZERO: Self = Self(Kind::Constant(Felt::ZERO));
    /// The constant 1.
    pub const ONE: Self = Self(Kind::Constant(Felt::ONE));

    pub(super) fn record(graph: &'a RefCell<Graph>, node: Node) -> Self {
        Self(Kind::Recorded(graph, graph.borrow_mut().intern(node)))
    }

    pub(super) fn id(self, graph: &RefCell<Graph>) -> NodeId {
        match self.0 {
            Kind::Constant(value) => graph.borrow_mut().intern(Node::Constant(value.as_int())),
            Kind::Recorded(_, id) => id,
        }
    }

    /// A bound on the degree.
    pub fn degree(self) -> usize {
        match self.0 {
            Kind::Constant(_) => 0,
            Kind::Recorded(graph, id) => graph.borrow().degree(id),
        }
    }

    /// `if_one` where this bit is 1, `if_zero` where it is 0.
    pub fn select(self, if_one: impl Into<Self>, if_zero: impl Into<Self>) -> Self {
        let if_zero = if_zero.into();
        if_zero + self * (if_one.into() - if_zero)
    }

    /// The `xor` of two bits.
    pub fn xor(self, other: Self) -> Self {
        self + other - self * other * 2
    }

    /// Zero only if it is one of the `allowed` values.
    pub fn outside_of(self, allowed: impl IntoIterator<Item = u64>) -> Self {
        allowed.into_iter().map(|value| self - value).product()
    }

    /// The number with these digits, the least significant first.
    pub fn from_digits(digits: impl IntoIterator<Item = Self>, base: u64) -> Self {
        let weights = core::iter::successors(Some(Felt::ONE), |&w| Some(w * Felt::new(base)));
        digits.into_iter().zip(weights).map(|(digit, weight)| digit * weight).sum()
    }

    fn is(self, value: Felt) -> bool {
        matches!(self.0, Kind::Constant(constant) if constant == value)
    }

    fn combine(
        self,
        other: Self,
        fold: fn(Felt, Felt) -> Felt,
        node: fn(NodeId, NodeId) -> Node,
    ) -> Self {
        match (self.0, other.0) {
            (Kind::Constant(a), Kind::Constant(b)) => fold(a, b).into(),
            (Kind::Recorded(graph, _), _) | (_, Kind::Recorded(graph, _)) => {
                Self::record(graph, node(self.id(graph), other.id(graph)))
            }
        }
    }
}

impl Default for Expr<'_> {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<Felt> for Expr<'_> {
    fn from(value: Felt) -> Self {
        Self(Kind::Constant(value))
    }
}

impl From<u64> for Expr<'_> {
    fn from(value: u64) -> Self {
        Felt::new(value).into()
    }
}

impl<'a, R: Into<Expr<'a>>> Add<R> for Expr<'a> {
    type Output = Self;

    fn add(self, other: R) -> Self {
        match other.into() {
            other if other.is(Felt::ZERO) => self,
            other if self.is(Felt::ZERO) => other,
            other => self.combine(other, Felt::add, Node::Add),
        }
    }
}

impl<'a, R: Into<Expr<'a>>> Sub<R> for Expr<'a> {
    type Output = Self;

    fn sub(self, other: R) -> Self {
        match other.into() {
            other if other.is(Felt::ZERO) => self,
            other => self.combine(other, Felt::sub, Node::Sub),
        }
    }
}

impl<'a, R: Into<Expr<'a>>> Mul<R> for Expr<'a> {
    type Output = Self;

    fn mul(self, other: R) -> Self {
        match other.into() {
            other if other.is(Felt::ONE) || self.is(Felt::ZERO) => self,
            other if self.is(Felt::ONE) || other.is(Felt::ZERO) => other,
            other => self.combine(other, Felt::mul, Node::Mul),
        }
    }
}

impl<'a> Sub<Expr<'a>> for u64 {
    type Output = Expr<'a>;

    fn sub(self, other: Expr<'a>) -> Expr<'a> {
        Expr::from(self) - other
    }
}

impl Neg for Expr<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Sum for Expr<'_> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Product for Expr<'_> {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, Mul::mul)
    }
}
