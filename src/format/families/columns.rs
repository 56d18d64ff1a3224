//! The usual column names in a table of sets.

/// A column's name in lower case, without a trailing number or plural `s`.
pub fn stem(field: &str) -> String {
    field.trim_end_matches(|c: char| c.is_ascii_digit() || " _.sS".contains(c)).to_lowercase()
}

pub const ELEMENT_COLUMNS: [&str; 3] = ["element", "item", "member"];
pub const LABEL_COLUMNS: [&str; 9] =
    ["set", "subset", "set_id", "name", "id", "option", "row", "group", "block"];
