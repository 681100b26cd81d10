//! From options, which are values, to the types that winterfell is generic over.

use septet_core::{Felt, FieldElement};
use winter_crypto::{
    ElementHasher,
    hashers::{Blake3_192, Blake3_256},
};
use winter_math::fields::{CubeExtension, QuadExtension};

use super::{
    HashFunction, ProofOptions,
    hashers::{Rpo, Rpx},
};

/// Work that is generic over a proof's hash function and challenge field.
pub trait Task {
    /// What it yields.
    type Output;

    /// Does it with the hash function `H` and the field `E`.
    fn run<H, E>(self) -> Self::Output
    where
        H: ElementHasher<BaseField = Felt> + Send + Sync + 'static,
        E: FieldElement<BaseField = Felt> + 'static;
}

impl ProofOptions {
    /// Runs `task` with the types that these options name.
    #[doc(hidden)]
    pub fn dispatch<T: Task>(self, task: T) -> T::Output {
        type Quadratic = QuadExtension<Felt>;
        type Cubic = CubeExtension<Felt>;

        match (self.hash(), self.extension_degree()) {
            (HashFunction::Blake3_192, 2) => task.run::<Blake3_192<Felt>, Quadratic>(),
            (HashFunction::Blake3_192, _) => task.run::<Blake3_192<Felt>, Cubic>(),
            // Only the presets of the cubic field take this one.
            (HashFunction::Blake3_256, _) => task.run::<Blake3_256<Felt>, Cubic>(),
            (HashFunction::Rpo, 2) => task.run::<Rpo, Quadratic>(),
            (HashFunction::Rpo, _) => task.run::<Rpo, Cubic>(),
            (HashFunction::Rpx, 2) => task.run::<Rpx, Quadratic>(),
            (HashFunction::Rpx, _) => task.run::<Rpx, Cubic>(),
        }
    }
}
