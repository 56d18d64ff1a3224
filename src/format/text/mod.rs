//! What the text formats share, from decoding bytes up to numbering names.

mod brackets;
mod declared;
mod delimiter;
mod document;
mod frame;
mod gzip;
mod headers;
mod keyed;
mod lines;
pub mod literal;
mod names;
mod number;
mod row;
mod source;
mod spelling;
mod syntax;
mod table;
mod titles;
mod value;

pub use brackets::unquoted;
pub use declared::Declared;
pub use document::Document;
pub use frame::{Cells, Frame};
pub use gzip::read_error;
pub use headers::{
    Header, LABELS, WEIGHTS, Wording, folded, names_elements, names_identifiers, names_labels,
    names_sets, names_values,
};
pub use keyed::Keyed;
pub use lines::{between, data_lines, last_line, line_at, lines, offset_in, words};
pub use names::Names;
pub use number::{
    MISSING, Number, bit, is_date, is_digits, is_label, is_number, is_numeric, is_plain_fraction,
    is_word, mark, natural, parse_value, position, with_point,
};
pub use row::Row;
pub use source::Source;
pub use spelling::{cell, literal_name, respelled, without_escapes};
pub use syntax::{bare_name, check_spaces, is_joined};
pub use table::{SEPARATORS, Table};
pub use titles::{MAX_TITLES, Titles};
pub use value::{KeyValue, Literal, LiteralKind, Mark, has_key, items, unwrapped};
