//! The parameters with which a proof can be made. There are no others.

use alloc::string::String;
use core::{fmt, str::FromStr};

use winter_air::{BatchingMethod, FieldExtension};

/// How many times larger than a table its committed domain may be.
pub const BLOWUPS: [usize; 6] = [2, 4, 8, 16, 32, 64];

/// How many values of a FRI layer fold into one.
pub const FOLDING: usize = 8;

/// The most coefficients in a FRI remainder. Up to here they take fewer bytes than another layer.
const MAX_REMAINDER: usize = 256;

pub(crate) const GRINDING_BITS: u32 = 16;

/// A level of security.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// `96bits`, conjectured.
    #[default]
    Bits96 = 1,
    /// `128bits`, conjectured.
    Bits128 = 2,
    /// `100bits-proven`, without a conjecture.
    Bits100Proven = 3,
    /// `128bits-proven`, without a conjecture.
    Bits128Proven = 4,
}

/// What commits to a proof's tables and draws its challenges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HashFunction {
    /// BLAKE3, cut to 192 bits.
    Blake3_192 = 1,
    /// BLAKE3.
    Blake3_256 = 2,
    /// Rescue Prime Optimized, which the VM itself computes.
    Rpo = 3,
    /// Its faster relative, RPX.
    Rpx = 4,
}

/// A preset, with its own hash function or an algebraic one.
///
/// ```
/// use septet_air::{HashFunction, ProofOptions};
///
/// let options = "128bits".parse::<ProofOptions>()?.with_rpo();
/// assert_eq!(options.hash(), HashFunction::Rpo);
/// # Ok::<(), septet_air::UnknownPreset>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ProofOptions {
    preset: Preset,
    hash: HashFunction,
    /// Whether challenges come from the cubic extension, and not the quadratic one.
    is_cubic: bool,
}

/// A name that no preset has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is no security level; choose 96bits, 128bits, 100bits-proven or 128bits-proven")]
pub struct UnknownPreset(String);

impl Preset {
    /// Every preset.
    pub const ALL: &'static [Self] =
        &[Self::Bits96, Self::Bits128, Self::Bits100Proven, Self::Bits128Proven];

    /// What the command line calls it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Bits96 => "96bits",
            Self::Bits128 => "128bits",
            Self::Bits100Proven => "100bits-proven",
            Self::Bits128Proven => "128bits-proven",
        }
    }

    /// The bits that it gives every run.
    pub const fn bits(self) -> u32 {
        match self {
            Self::Bits96 => 96,
            Self::Bits100Proven => 100,
            Self::Bits128 | Self::Bits128Proven => 128,
        }
    }

    /// Whether its security rests on a theorem about FRI rather than a conjecture.
    pub const fn is_proven(self) -> bool {
        matches!(self, Self::Bits100Proven | Self::Bits128Proven)
    }
}

impl HashFunction {
    /// The length of a digest in bytes.
    #[doc(hidden)]
    pub const fn digest_size(self) -> usize {
        match self {
            Self::Blake3_192 => 24,
            Self::Blake3_256 | Self::Rpo | Self::Rpx => 32,
        }
    }

    /// The work that a collision takes.
    pub(crate) const fn collision_bits(self) -> u32 {
        4 * self.digest_size() as u32
    }
}

impl ProofOptions {
    /// A preset with its own hash function, which is BLAKE3.
    pub const fn new(preset: Preset) -> Self {
        match preset {
            Preset::Bits96 => Self { preset, hash: HashFunction::Blake3_192, is_cubic: false },
            _ => Self { preset, hash: HashFunction::Blake3_256, is_cubic: true },
        }
    }

    /// The same preset with RPO, for a proof that a program is to verify.
    #[must_use]
    pub const fn with_rpo(self) -> Self {
        Self { hash: HashFunction::Rpo, ..self }
    }

    /// The same preset with RPX.
    #[must_use]
    pub const fn with_rpx(self) -> Self {
        Self { hash: HashFunction::Rpx, ..self }
    }

    /// Every preset with every hash function.
    pub fn all() -> impl Iterator<Item = Self> {
        let plain = Preset::ALL.iter().copied().map(Self::new);
        plain.flat_map(|options| [options, options.with_rpo(), options.with_rpx()])
    }

    /// The level of security.
    pub const fn preset(self) -> Preset {
        self.preset
    }

    /// The hash function.
    pub const fn hash(self) -> HashFunction {
        self.hash
    }

    /// The same in the cubic field, which a very long run needs to keep its preset's bits.
    #[doc(hidden)]
    #[must_use]
    pub const fn with_wider_field(self) -> Self {
        Self { is_cubic: true, ..self }
    }

    /// The options that the prover was given.
    pub(crate) const fn without_wider_field(self) -> Self {
        Self { hash: self.hash, ..Self::new(self.preset) }
    }

    /// The degree of the field from which challenges are drawn: 2 or 3.
    #[doc(hidden)]
    pub const fn extension_degree(self) -> usize {
        if self.is_cubic { 3 } else { 2 }
    }

    /// The samples of each table's pin. The lists that the conjecture allows are too long for one.
    #[doc(hidden)]
    pub const fn pin_samples(self) -> usize {
        if self.preset.is_proven() { 1 } else { 2 }
    }

    /// The parameters of a table's winterfell proof.
    pub(crate) const fn stark(self, blowup: usize, queries: usize) -> winter_air::ProofOptions {
        winter_air::ProofOptions::new(
            queries,
            blowup,
            GRINDING_BITS,
            if self.is_cubic { FieldExtension::Cubic } else { FieldExtension::Quadratic },
            FOLDING,
            MAX_REMAINDER - 1,
            BatchingMethod::Linear,
            BatchingMethod::Linear,
        )
    }

    /// How a proof names these options.
    #[doc(hidden)]
    pub const fn id(self) -> [u8; 3] {
        [self.preset as u8, self.hash as u8, self.extension_degree() as u8]
    }

    /// The options that a proof names so.
    #[doc(hidden)]
    pub fn from_id(id: [u8; 3]) -> Option<Self> {
        Self::all().flat_map(|each| [each, each.with_wider_field()]).find(|each| each.id() == id)
    }
}

impl Default for ProofOptions {
    fn default() -> Self {
        Self::new(Preset::default())
    }
}

impl From<Preset> for ProofOptions {
    fn from(preset: Preset) -> Self {
        Self::new(preset)
    }
}

impl FromStr for Preset {
    type Err = UnknownPreset;

    fn from_str(name: &str) -> Result<Self, UnknownPreset> {
        let preset = Self::ALL.iter().find(|preset| preset.name() == name);
        preset.copied().ok_or_else(|| UnknownPreset(name.into()))
    }
}

impl FromStr for ProofOptions {
    type Err = UnknownPreset;

    fn from_str(name: &str) -> Result<Self, UnknownPreset> {
        name.parse().map(Self::new)
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for HashFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Blake3_192 => "BLAKE3-192",
            Self::Blake3_256 => "BLAKE3-256",
            Self::Rpo => "RPO",
            Self::Rpx => "RPX",
        })
    }
}

/// The preset's name, and the hash function if it is not the preset's own.
impl fmt::Display for ProofOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.hash == Self::new(self.preset).hash {
            write!(f, "{}", self.preset)
        } else {
            write!(f, "{} with {}", self.preset, self.hash)
        }
    }
}
