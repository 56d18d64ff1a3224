//! What the text formats share, from decoding bytes up to numbering names.

pub mod declared;
pub mod document;
pub mod frame;
pub mod gzip;
pub mod headers;
pub mod keyed;
pub mod lines;
pub mod literal;
pub mod names;
pub mod number;
pub mod source;
pub mod spelling;
pub mod syntax;
pub mod table;

pub mod value;
