//! Finds the columns of a table that hold an edge's ends and its weight.

use crate::format::text::table::Row;

/// The usual names of the two ends, without spaces and underscores. The last pair just as often
/// names times, so it has the lowest priority.
const ENDS: [(&str, &str); 15] = [
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("from", "to"),
    ("tail", "head"),
    ("u", "v"),
    ("i", "j"),
    ("node1", "node2"),
    ("vertex1", "vertex2"),
    ("v1", "v2"),
    ("id1", "id2"),
    ("nodea", "nodeb"),
    ("fromnodeid", "tonodeid"),
    ("start", "end"),
];

/// Affixes that distinguish two ends with the same stem, as in `city1` or `from_city`.
const AFFIXES: [(&str, &str); 6] = [
    ("1", "2"),
    ("a", "b"),
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("origin", "destination"),
];

const WEIGHTS: [&str; 9] =
    ["weight", "weights", "w", "wt", "cost", "length", "distance", "dist", "value"];

/// Columns past this many are ignored.
const MAX_COLUMNS: usize = 256;

/// The names of a header, in lower case and without spaces and underscores.
pub struct Header(Vec<String>);

impl Header {
    pub fn of(row: &Row) -> Self {
        let plain = |field: &&str| field.replace([' ', '_', '.'], "").to_lowercase();
        Self(row.fields.iter().take(MAX_COLUMNS).map(plain).collect())
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|column| column == name)
    }

    fn pair(&self, a: &str, b: &str) -> Option<[usize; 2]> {
        let a = self.column(a)?;
        let b = self.column(b)?;
        Some([a.min(b), a.max(b)])
    }

    /// The columns of the ends, if their names are usual enough to identify the line as a header.
    pub fn usual_ends(&self) -> Option<[usize; 2]> {
        let pairs = ENDS.iter().filter_map(|&(a, b)| Some((a == "start", self.pair(a, b)?)));
        pairs.min().map(|(_, ends)| ends)
    }

    /// The columns of the ends, in a line that is already known to be a header.
    pub fn ends(&self) -> Option<[usize; 2]> {
        let alike = |name: &String| {
            AFFIXES.iter().find_map(|(a, b)| {
                let suffixed =
                    name.strip_suffix(a).and_then(|stem| self.pair(name, &format!("{stem}{b}")));
                suffixed.or_else(|| self.pair(name, &format!("{b}{}", name.strip_prefix(a)?)))
            })
        };
        let beside_weight = || match (self.0.len(), self.column("weight")?) {
            (3, 0) => Some([1, 2]),
            (3, 1) => Some([0, 2]),
            _ => None,
        };
        self.usual_ends().or_else(|| self.0.iter().find_map(alike)).or_else(beside_weight)
    }

    pub fn weight(&self, ends: [usize; 2]) -> Option<usize> {
        WEIGHTS.iter().filter_map(|name| self.column(name)).find(|column| !ends.contains(column))
    }

    /// Whether the first column's name suggests that it numbers the rows.
    pub fn has_counter(&self) -> bool {
        ["id", "index", "edge", "edgeid", "row", "no"]
            .iter()
            .any(|name| self.column(name) == Some(0))
    }
}
