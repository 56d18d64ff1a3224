//! The choice of transform.

use std::fmt;

use crate::names::{Name, Named, name_of};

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

impl Named for Method {
    const NAMES: &[Name<Self>] = &[
        Name::new(Self::Auto, "auto"),
        Name::new(Self::Walsh, "walsh"),
        Name::new(Self::Cyclic, "cyclic"),
        Name::new(Self::Zeta, "zeta"),
        Name::new(Self::Naive, "naive"),
    ];
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(name_of(*self))
    }
}
