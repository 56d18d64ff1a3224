//! The levels of vector instructions, and which of them this process may use.

use std::fmt;
use std::sync::OnceLock;

use crate::error::{Error, Result};

/// A cap on the vector instructions in use. The best level that the processor has is the default.
///
/// The environment variable `SETCONV_SIMD` (`scalar`, `avx2` or `avx512`) is a second cap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// Portable code, which the compiler may vectorize for the target's baseline.
    Scalar,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512 (F, DQ, BW and VL).
    Avx512,
}

impl fmt::Display for Simd {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Scalar => "scalar",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}

impl Simd {
    /// The best level that `self`, `SETCONV_SIMD` and the processor all allow.
    pub(crate) fn available(self) -> Result<Self> {
        static ENVIRONMENT: OnceLock<Result<Simd, String>> = OnceLock::new();
        let cap = ENVIRONMENT.get_or_init(|| {
            let name = std::env::var_os("SETCONV_SIMD").unwrap_or_default();
            let name = name.to_string_lossy();
            let mut levels = [Self::Avx512, Self::Avx2, Self::Scalar].into_iter();
            levels
                .find(|level| name.is_empty() || name.eq_ignore_ascii_case(&level.to_string()))
                .ok_or_else(|| format!("SETCONV_SIMD is `{name}`; use scalar, avx2 or avx512"))
        });
        let cap = self.min(cap.clone().map_err(Error::InvalidArgument)?);
        let mut levels = [Self::Avx512, Self::Avx2].into_iter();
        Ok(levels.find(|level| *level <= cap && level.is_supported()).unwrap_or(Self::Scalar))
    }

    /// Whether the processor has every instruction of this level. Safety does not rest on this
    /// check: the kernels repeat it.
    #[inline(always)]
    fn is_supported(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        macro_rules! has {
        ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
    }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => has!("avx512f", "avx512dq", "avx512bw", "avx512vl", "bmi2", "popcnt"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => has!("avx2", "fma", "bmi2", "popcnt"),
            level => level == Self::Scalar,
        }
    }
}
