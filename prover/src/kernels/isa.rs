//! Choosing an instruction set at run time.

use std::fmt;

/// An instruction set that this processor has. All of them give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Portable,
}

/// An instruction set was asked for that does not exist or that this processor lacks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the instruction set `{name}` is not available; this processor has: {available}")]
pub struct IsaError {
    name: String,
    available: String,
}

impl Isa {
    /// Plain code that runs anywhere.
    pub const PORTABLE: Self = Self(Kind::Portable);

    /// Every instruction set that this processor has, fastest first.
    pub fn available() -> Vec<Self> {
        let candidates = [
            #[cfg(target_arch = "x86_64")]
            (Kind::Avx512, is_x86_feature_detected!("avx512f")),
            #[cfg(target_arch = "x86_64")]
            (Kind::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "aarch64")]
            (
                Kind::Neon,
                cfg!(target_endian = "little") && std::arch::is_aarch64_feature_detected!("neon"),
            ),
            (Kind::Portable, true),
        ];
        candidates.into_iter().filter_map(|(kind, found)| found.then_some(Self(kind))).collect()
    }

    /// The one that `SEPTET_ISA` names, or the fastest if that is unset or empty.
    pub fn from_env() -> Result<Self, IsaError> {
        match std::env::var_os("SEPTET_ISA").filter(|name| !name.is_empty()) {
            Some(name) => Self::named(&name.to_string_lossy()),
            None => Ok(Self::default()),
        }
    }

    /// The one called `avx512`, `avx2`, `neon` or `portable`.
    pub fn named(name: &str) -> Result<Self, IsaError> {
        let available = Self::available();
        available.iter().copied().find(|isa| isa.name() == name).ok_or_else(|| IsaError {
            name: name.to_owned(),
            available: available.iter().map(|isa| isa.name()).collect::<Vec<_>>().join(", "),
        })
    }

    fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => "neon",
            Kind::Portable => "portable",
        }
    }

    pub(super) fn kind(self) -> Kind {
        self.0
    }

    /// This set if `len` words fill four of the widest vectors evenly, else the portable one.
    pub(super) fn for_len(self, len: usize) -> Self {
        if len.is_multiple_of(32) { self } else { Self::PORTABLE }
    }
}

/// The fastest instruction set that this processor has.
impl Default for Isa {
    fn default() -> Self {
        Self::available()[0]
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Defines `name(isa, arguments)`, which runs `kernel::<V>(arguments)` on the vectors of `isa`.
macro_rules! dispatch {
    ($(#[$doc:meta])* $vis:vis fn $name:ident($($arg:ident: $ty:ty),*) = $kernel:ident) => {
        $(#[$doc])*
        $vis fn $name(isa: $crate::kernels::Isa, $($arg: $ty),*) {
            use $crate::kernels::{isa::Kind, lanes};

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx512f")]
            fn avx512($($arg: $ty),*) {
                $kernel::<lanes::Avx512>($($arg),*)
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2")]
            fn avx2($($arg: $ty),*) {
                $kernel::<lanes::Avx2>($($arg),*)
            }

            #[cfg(target_arch = "aarch64")]
            #[target_feature(enable = "neon")]
            fn neon($($arg: $ty),*) {
                $kernel::<lanes::Neon>($($arg),*)
            }

            #[inline(never)]
            fn portable($($arg: $ty),*) {
                $kernel::<lanes::Portable>($($arg),*)
            }

            match isa.kind() {
                #[cfg(target_arch = "x86_64")]
                // SAFETY: only `Isa::available` makes this kind, once it has detected the feature.
                Kind::Avx512 => unsafe { avx512($($arg),*) },
                #[cfg(target_arch = "x86_64")]
                // SAFETY: as above.
                Kind::Avx2 => unsafe { avx2($($arg),*) },
                #[cfg(target_arch = "aarch64")]
                // SAFETY: only `Isa::available` makes this kind, once it has detected the feature.
                Kind::Neon => unsafe { neon($($arg),*) },
                Kind::Portable => portable($($arg),*),
            }
        }
    };
}
pub(super) use dispatch;
