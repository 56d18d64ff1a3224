//! The choice of transform.

use std::fmt;

/// The transform in step 2 of the algorithm. Every method gives the same integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The fastest method for the size and the backend.
    #[default]
    Auto,
    /// The Walsh–Hadamard transform, the Fourier transform of (Z/2)^n.
    Walsh,
    /// The cyclic Fourier transform of Stoian's paper: an FFT for floats, an NTT for residues.
    Cyclic,
    /// The ranked zeta and Möbius transforms of Björklund, Husfeldt, Kaski and Koivisto.
    Zeta,
    /// No transform: the 3^n terms of the definition.
    Naive,
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Auto => "auto",
            Self::Walsh => "walsh",
            Self::Cyclic => "cyclic",
            Self::Zeta => "zeta",
            Self::Naive => "naive",
        })
    }
}
