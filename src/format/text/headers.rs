//! The usual names of columns, by which a header is recognized and its columns get their roles.

use super::number::is_digits;
use super::row::Row;

/// Names for the ends of an edge that are unlikely to be vertices, without spaces and underscores.
#[rustfmt::skip]
const CERTAIN_ENDS: [(&str, &str); 10] = [
    ("source", "target"), ("source", "destination"), ("src", "dst"), ("src", "dest"),
    ("from", "to"), ("node1", "node2"), ("vertex1", "vertex2"), ("id1", "id2"), ("nodea", "nodeb"),
    ("fromnodeid", "tonodeid"),
];

/// Names for the ends that could also be vertices, or other columns.
const POSSIBLE_ENDS: [(&str, &str); 5] =
    [("tail", "head"), ("u", "v"), ("i", "j"), ("v1", "v2"), ("start", "end")];

/// Affixes that distinguish two ends with the same stem, as in `city1` or `from_city`.
#[rustfmt::skip]
const AFFIXES: [(&str, &str); 6] = [
    ("1", "2"), ("a", "b"), ("source", "target"), ("from", "to"), ("src", "dst"),
    ("origin", "destination"),
];

pub const WEIGHTS: [&str; 9] =
    ["weight", "weights", "w", "wt", "cost", "length", "distance", "dist", "value"];
pub const LABELS: [&str; 10] =
    ["set", "subset", "set_id", "set_name", "name", "id", "option", "row", "group", "block"];

/// Columns past this many get no role by their names.
const MAX_COLUMNS: usize = 256;

/// How strongly the words of a row suggest a header.
#[derive(Clone, Copy, PartialEq)]
pub enum Wording {
    Unknown,
    Possible,
    Certain,
}

/// The names of a header, in lower case and without spaces and underscores.
#[derive(Default)]
pub struct Header(pub Vec<String>);

impl Header {
    pub fn of(row: &Row) -> Self {
        Self(row.fields.iter().take(MAX_COLUMNS).map(|field| folded(field)).collect())
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|column| column == name)
    }

    fn pair(&self, a: &str, b: &str) -> Option<[usize; 2]> {
        let (a, b) = self.column(a).zip(self.column(b))?;
        Some([a.min(b), a.max(b)])
    }

    fn pairs(&self, names: &[(&str, &str)]) -> Vec<[usize; 2]> {
        names.iter().filter_map(|(a, b)| self.pair(a, b)).collect()
    }

    /// Whether two columns have the usual names of an edge's ends.
    pub fn has_usual_ends(&self) -> bool {
        self.pairs(&CERTAIN_ENDS).len() + self.pairs(&POSSIBLE_ENDS).len() > 0
    }

    /// Each pair of columns that could hold the ends of an edge, the likeliest first.
    pub fn ends(&self) -> Vec<[usize; 2]> {
        let alike = |name: &String| {
            AFFIXES.iter().filter(|_| !is_digits(name)).find_map(|(a, b)| {
                let suffixed = |stem| self.pair(name, &format!("{stem}{b}"));
                let prefixed = |stem| self.pair(name, &format!("{b}{stem}"));
                name.strip_suffix(a).and_then(suffixed).or_else(|| prefixed(name.strip_prefix(a)?))
            })
        };
        let usual = [self.pairs(&CERTAIN_ENDS), self.pairs(&POSSIBLE_ENDS)].concat();
        let mut pairs = [usual.clone(), self.0.iter().filter_map(alike).collect()].concat();
        // `start` and `end` just as often name times.
        let times = self.pair("start", "end");
        pairs.sort_by_key(|&pair| (!usual.contains(&pair) || Some(pair) == times, pair));
        pairs.dedup();
        pairs
    }

    pub fn wording_of_edges(&self) -> Wording {
        let is_spelled_out = self.0.len() > 2 && self.0.iter().any(|name| name.len() > 2);
        if !self.pairs(&CERTAIN_ENDS).is_empty() {
            Wording::Certain
        } else if self.has_usual_ends() || (is_spelled_out && !self.ends().is_empty()) {
            Wording::Possible
        } else {
            Wording::Unknown
        }
    }
}

/// The form in which the names of columns are compared.
pub fn folded(name: &str) -> String {
    name.replace([' ', '_', '.'], "").to_lowercase()
}

/// A column's name without a trailing number, `id` or plural `s`.
pub fn stem(name: &str) -> String {
    let name = folded(name);
    let name = name.strip_suffix("id").or(name.strip_suffix("name")).unwrap_or(&name);
    name.trim_end_matches(|c: char| c.is_ascii_digit() || c == 's').into()
}

pub fn names_elements(name: &str) -> bool {
    ["element", "item", "member"].contains(&&*stem(name))
}

pub fn names_labels(name: &str) -> bool {
    LABELS.iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// Whether `name` is usual for the column of a set function's sets.
pub fn names_sets(name: &str) -> bool {
    ["set", "subset", "coalition", "bits", "mask", "s"].contains(&&*name.to_lowercase())
}

/// Whether `name` is usual for the column of a set function's values.
pub fn names_values(name: &str) -> bool {
    WEIGHTS
        .iter()
        .chain(&["worth", "payoff", "score", "count"])
        .any(|known| name.eq_ignore_ascii_case(known))
}

/// Whether a column's name says that it numbers or identifies the rows.
pub fn names_identifiers(name: &str) -> bool {
    ["id", "index", "edge", "edgeid", "row", "no", "key"].contains(&&*folded(name))
        || ["_id", " id", "_ID", " ID", "Id"].iter().any(|suffix| name.ends_with(suffix))
}

/// Whether `row` is a header such as `item1, item2`, `elements` or `set, element`.
pub fn is_header_of_sets(row: &Row) -> bool {
    let is_member = |name: &&str| names_elements(name) || ["set", "column"].contains(&&*stem(name));
    row.fields.iter().all(is_member)
        || (row.fields.iter().any(|name| names_labels(name))
            && row.fields.iter().any(|name| names_elements(name)))
}
