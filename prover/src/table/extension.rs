//! The quadratic and cubic extensions, spelled out in base-field operations.
//!
//! A column of extension elements is two or three adjacent base columns, one per coordinate.

use septet_core::{Felt, FieldElement};

use super::formula::{Formula, Input, Value};
use crate::kernels::tape::MAX_TERMS;

/// The field that challenges come from.
pub(super) trait Extension: FieldElement<BaseField = Felt> {
    fn from_coordinates(coordinate: impl Fn(usize) -> Felt) -> Self {
        let coordinates =
            [0, 1, 2].map(|i| if i < Self::EXTENSION_DEGREE { coordinate(i) } else { Felt::ZERO });
        Self::slice_from_base_elements(&coordinates[..Self::EXTENSION_DEGREE])[0]
    }

    /// The element whose coordinate `index` is one, and whose others are zero.
    fn basis(index: usize) -> Self {
        Self::from_coordinates(|i| Felt::from(i == index))
    }
}

impl<E: FieldElement<BaseField = Felt>> Extension for E {}

/// The coordinates of an extension element in a formula.
pub(super) type Coordinates = Vec<Value>;

impl Formula {
    /// Reads the extension element whose coordinates start at column `first`.
    pub fn extension_input<E: Extension>(
        &mut self,
        row: fn(usize) -> Input,
        first: usize,
    ) -> Coordinates {
        (first..first + E::EXTENSION_DEGREE).map(|column| self.input(row(column))).collect()
    }

    pub fn extension_add(&mut self, a: &[Value], b: &[Value]) -> Coordinates {
        a.iter().zip(b).map(|(&a, &b)| self.add(a, b)).collect()
    }

    pub fn extension_scale(&mut self, a: &[Value], factor: Value) -> Coordinates {
        a.iter().map(|&a| self.mul(a, factor)).collect()
    }

    /// Karatsuba's product, modulo x^2 - x + 2 or x^3 - x - 1.
    pub fn extension_mul(&mut self, a: &[Value], b: &[Value]) -> Coordinates {
        let p: Vec<Value> = a.iter().zip(b).map(|(&a, &b)| self.mul(a, b)).collect();
        let mut cross = |i: usize, j: usize| {
            let (left, right) = (self.add(a[i], a[j]), self.add(b[i], b[j]));
            self.mul(left, right)
        };
        let p01 = cross(0, 1);
        if a.len() == 2 {
            return vec![
                self.integer_sum(&[(p[0], 1), (p[1], -1), (p[1], -1)]),
                self.sub(p01, p[0]),
            ];
        }
        let (p02, p12) = (cross(0, 2), cross(1, 2));
        vec![
            self.integer_sum(&[(p12, 1), (p[0], 1), (p[1], -1), (p[2], -1)]),
            self.integer_sum(&[(p01, 1), (p12, 1), (p[0], -1), (p[1], -1), (p[1], -1)]),
            self.integer_sum(&[(p02, 1), (p[0], -1), (p[1], 1)]),
        ]
    }

    /// The inverse as a fraction: the product of the conjugates, over the norm.
    pub fn rationalize<E: Extension>(&mut self, a: &[Value]) -> (Coordinates, Value) {
        let mut conjugates = self.conjugate::<E>(a);
        if E::EXTENSION_DEGREE == 3 {
            let second = self.conjugate::<E>(&conjugates);
            conjugates = self.extension_mul(&conjugates, &second);
        }
        let norm = self.extension_mul(a, &conjugates)[0];
        (conjugates, norm)
    }

    fn conjugate<E: Extension>(&mut self, a: &[Value]) -> Coordinates {
        let mut image = Combination::starting_at(E::ZERO);
        for (index, &coordinate) in a.iter().enumerate() {
            image.add(self, coordinate, E::basis(index).conjugate());
        }
        image.finish(self)
    }
}

/// A sum of values with weights in the extension. It is added up in batches as it grows, so that
/// few of the values need a slot at any one time.
pub(super) struct Combination<E> {
    constant: E,
    subtotal: Option<Coordinates>,
    batch: Vec<(Value, E)>,
}

impl<E: Extension> Combination<E> {
    pub fn starting_at(constant: E) -> Self {
        Self { constant, subtotal: None, batch: Vec::new() }
    }

    pub fn add(&mut self, formula: &mut Formula, value: Value, weight: E) {
        self.batch.push((value, weight));
        if self.batch.len() == MAX_TERMS - 1 {
            self.subtotal = Some(self.total(formula, E::ZERO));
            self.batch.clear();
        }
    }

    /// Adds a base element, given one coordinate, or an extension element.
    pub fn add_coordinates(&mut self, formula: &mut Formula, coordinates: &[Value], weight: E) {
        for (index, &value) in coordinates.iter().enumerate() {
            self.add(formula, value, weight * E::basis(index));
        }
    }

    pub fn finish(self, formula: &mut Formula) -> Coordinates {
        self.total(formula, self.constant)
    }

    fn total(&self, formula: &mut Formula, constant: E) -> Coordinates {
        let coordinate = |i: usize| {
            let batch = self.batch.iter().map(|(value, weight)| (*value, weight.base_element(i)));
            let subtotal = self.subtotal.as_ref().map(|subtotal| (subtotal[i], Felt::ONE));
            formula.sum(batch.chain(subtotal), constant.base_element(i))
        };
        (0..E::EXTENSION_DEGREE).map(coordinate).collect()
    }
}
