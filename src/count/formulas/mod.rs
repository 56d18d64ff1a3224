//! The dense routes for permanents and hafnians. Each kernel is written once, for residues and for
//! floats in twice the precision.

pub mod cycles;
pub mod glynn;
mod hafnian;
mod permanent;
mod repeats;
mod residues;

pub use hafnian::Hafnian;
pub use permanent::Permanent;
pub use repeats::Groups;
