//! Each function as congruences. With a reduced result they have one solution at most.

use alloc::{vec, vec::Vec};
use core::{
    array,
    ops::{Add, Sub},
};

use septet_core::accelerator::AlgebraFunction::{self, *};

/// The most congruences of a function.
pub const MAX_FORMULAS: usize = 4;

/// A small integer times two numbers.
pub type Product<T, const W: usize> = (i64, [T; W], [T; W]);

/// The sum of the products is congruent to `sum`, whose words may be negative or too large.
#[derive(Clone, Debug)]
pub struct Formula<T, const W: usize> {
    /// Two, or none.
    pub products: Option<[Product<T, W>; 2]>,
    /// The other side.
    pub sum: [T; W],
}

/// The congruences of `function` on `[a, b, result, hints]`. Single numbers need only those at even
/// positions, and have zeros as the second of each pair.
pub fn formulas<T, const W: usize>(
    function: AlgebraFunction,
    [a, b, r, h]: [[[T; W]; 2]; 4],
    one: T,
) -> Vec<Formula<T, W>>
where
    T: Copy + Default + Add<Output = T> + Sub<Output = T>,
{
    let zero = [T::default(); W];
    let one = array::from_fn(|at| if at == 0 { one } else { T::default() });
    let plus = |x: [T; W], y: [T; W]| array::from_fn(|at| x[at] + y[at]);
    let minus = |x: [T; W], y: [T; W]| array::from_fn(|at| x[at] - y[at]);
    let linear = |sum| Formula { products: None, sum };
    let formula = |first, second, sum| Formula { products: Some([first, second]), sum };
    let complex = |x: [[T; W]; 2], y: [[T; W]; 2], [real, imaginary]: [[T; W]; 2]| {
        let real = formula((1, x[0], y[0]), (-1, x[1], y[1]), real);
        vec![real, formula((1, x[0], y[1]), (1, x[1], y[0]), imaginary)]
    };

    // On a curve the hints are the slope, and the inverse of its denominator.
    let ([x1, y1], [x2, y2], [x3, y3], [slope, inverse]) = (a, b, r, h);
    let nothing = (0, zero, zero);
    let new_x = |other_x| formula((1, slope, slope), nothing, plus(plus(x1, other_x), x3));
    let new_y = formula((1, slope, x1), (-1, slope, x3), plus(y1, y3));
    match function {
        Add => [0, 1].map(|j| linear(minus(plus(a[j], b[j]), r[j]))).into(),
        Sub => [0, 1].map(|j| linear(minus(minus(a[j], b[j]), r[j]))).into(),
        Reduce => [0, 1].map(|j| linear(minus(a[j], r[j]))).into(),
        Mul => complex(a, b, r),
        // The hints are what `r` held.
        MulAdd => complex(a, b, [0, 1].map(|j| minus(r[j], h[j]))),
        // They are the inverse of `b`. Without it, 0 / 0 could be anything.
        Div => [complex(a, h, r), complex(b, h, [one, zero])].concat(),
        CurveAdd => {
            let over_the_run = |factor, sum| formula((1, factor, x2), (-1, factor, x1), sum);
            vec![over_the_run(slope, minus(y2, y1)), new_x(x2), new_y, over_the_run(inverse, one)]
        }
        CurveDouble => {
            let tangent = formula((2, slope, y1), (-3, x1, x1), b[0]);
            vec![tangent, new_x(x1), new_y, formula((2, inverse, y1), nothing, one)]
        }
    }
}
