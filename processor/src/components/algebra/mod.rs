//! Arithmetic in fields and on curves.

mod call;
mod equation;
mod number;
mod operands;
mod solve;

pub(crate) use self::{
    operands::{ask_equation, operands},
    solve::{Problem, integer, words},
};

/// Makes a module for the registry from the generic parts.
macro_rules! width {
    ($name:ident, $words:literal, $call:ident, $equation:ident, $number:ident) => {
        #[doc = concat!("For numbers of ", $words, " words.")]
        pub mod $name {
            use septet_air::Component;
            use septet_core::accelerator::AlgebraFunction;

            use crate::{
                Fault, Observer, Window,
                components::cost::Cost,
                fill::{ComponentTrace, Requests},
                memory::ObservedMemory,
                segment::Segment,
            };

            /// What a function adds beside the row that asks for it.
            pub(crate) const ROWS: [(Component, usize); 2] =
                [(Component::$equation, 4), (Component::$number, 10)];

            pub(crate) const COST: Cost = Cost::rows(&[(Component::$call, 1), ROWS[0], ROWS[1]])
                .with_accesses(9 * $words / 4);

            pub(crate) fn function(id: u64) -> Option<(AlgebraFunction, bool)> {
                AlgebraFunction::from_id(id, $words)
            }

            pub(crate) fn execute(
                function: (AlgebraFunction, bool),
                cells: &mut Window,
                memory: ObservedMemory<'_>,
                observer: &mut dyn Observer,
            ) -> Result<(), Fault> {
                super::call::execute::<$words>(function, cells, memory, observer)
            }

            /// The [`Filler`](crate::fill::Filler) of the calls.
            pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
                super::call::fill::<$words>(Component::$call, segment, requests)
            }

            /// That of the equations.
            pub fn fill_equations(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
                super::equation::fill::<$words>(Component::$equation, requests)
            }

            /// That of the numbers.
            pub fn fill_numbers(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
                super::number::fill::<$words>(Component::$number, requests)
            }
        }
    };
}

width!(algebra256, 8, Algebra256, Equation256, Number256);
width!(algebra384, 12, Algebra384, Equation384, Number384);
