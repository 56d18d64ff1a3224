//! What the text formats share, from decoding bytes up to numbering names.

pub mod document;
pub mod gzip;
pub mod keyed;
pub mod lines;
pub mod literal;
pub mod names;
pub mod number;
pub mod source;
pub mod syntax;
pub mod table;
pub mod titles;
pub mod value;
