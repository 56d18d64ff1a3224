//! Jobs in pieces, for a scheduler that spreads them over machines.
//!
//! A job is split into pieces, the pieces are run anywhere and may be repeated, and their results
//! are combined. The result equals that of the whole job, bit for bit. Pieces are plain numbers and
//! their results are lists of `u32`, so any transport works. Each machine constructs the job again,
//! from the same arguments and with the same version of this crate.
//!
//! | job | is split by | data sent |
//! |---|---|---|
//! | [`SplitConvolution`] | prime, and frequency of the top elements | several times its operands |
//! | [`SplitCount`] | hard core, prime and evaluation point | a few numbers a piece |

mod convolution;
mod count;
mod split;

pub use convolution::SplitConvolution;
pub use count::SplitCount;
pub use split::{Piece, Split, Step};

pub use crate::count::CountPiece;
