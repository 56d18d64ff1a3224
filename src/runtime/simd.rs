//! The levels of vector instructions, and which of them this process may use.

use std::cmp::Ordering;
use std::fmt;
use std::sync::OnceLock;

use crate::error::{Error, Result};

/// A cap on the vector instructions in use. The best level that the processor has is the default.
///
/// The environment variable `SETCONV_SIMD` (`scalar`, `neon`, `avx2` or `avx512`) is a second cap.
/// Levels are ordered as in that list, so a cap of `avx2` allows NEON. A build without optimization
/// has only the portable code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// Portable code, which the compiler may vectorize for the target's baseline.
    Scalar,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 (F, DQ, BW and VL).
    Avx512,
    /// NEON, on 64-bit ARM.
    Neon,
}

impl Ord for Simd {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |level: Self| (level != Self::Scalar, level.vector_bytes());
        key(*self).cmp(&key(*other))
    }
}

impl PartialOrd for Simd {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Simd {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Scalar => "scalar",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}

impl Simd {
    /// Every level, the best first.
    pub(crate) const ALL: [Self; 4] = [Self::Avx512, Self::Avx2, Self::Neon, Self::Scalar];

    pub(crate) const fn vector_bytes(self) -> usize {
        match self {
            // Without optimization each operation is a call, whose cost more lanes share.
            Self::Scalar if !cfg!(optimized) => 64,
            Self::Scalar | Self::Neon => 16,
            Self::Avx2 => 32,
            Self::Avx512 => 64,
        }
    }

    /// The levels up to `self` that the processor has, the best first.
    pub(crate) fn and_below(self) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(move |&level| level <= self && level.is_supported())
    }

    /// The best level that `self`, `SETCONV_SIMD` and the processor all allow.
    pub(crate) fn available(self) -> Result<Self> {
        static ENVIRONMENT: OnceLock<Result<Simd, String>> = OnceLock::new();
        let cap = ENVIRONMENT.get_or_init(|| {
            let name = std::env::var_os("SETCONV_SIMD").unwrap_or_default();
            let name = name.to_string_lossy();
            Self::ALL
                .into_iter()
                .find(|level| name.is_empty() || name.eq_ignore_ascii_case(&level.to_string()))
                .ok_or_else(|| {
                    format!("SETCONV_SIMD is `{name}`; use scalar, neon, avx2 or avx512")
                })
        });
        let cap = self.min(cap.clone().map_err(Error::InvalidArgument)?);
        Ok(cap.and_below().next().unwrap_or(Self::Scalar))
    }

    /// Whether this build has kernels for the level, and the processor all their instructions.
    /// Safety does not rest on this check: the kernels repeat it.
    #[cfg_attr(optimized, inline(always))]
    fn is_supported(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        macro_rules! has {
        ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
    }
        match self {
            Self::Scalar => true,
            _ if !cfg!(optimized) => false,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => has!("avx512f", "avx512dq", "avx512bw", "avx512vl", "bmi2", "popcnt"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => has!("avx2", "fma", "bmi2", "popcnt"),
            Self::Neon => cfg!(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            )),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx512 | Self::Avx2 => false,
        }
    }
}
