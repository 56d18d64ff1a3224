//! Reads tree decompositions in PACE's format.
//!
//! A file starts with `s td bags largest vertices`. It has a line `b i v…` for each bag, and a line
//! `i j` for each link of the tree.

use std::io::Read;

use super::context::{Notice, ReadContext, at_line, counted, file_error, parse_error, refuse};
use super::options::Options;
use super::text::{Row, Source, Table, is_number, natural, position};
use crate::decomposition::Decomposition;
use crate::error::Result;
use crate::runtime::memory;

const NO_SOLUTION: &str = "a line such as `s td 4 3 5` must come first: it gives the number of bags, the largest bag size and the number of vertices";

/// Reads a tree decomposition in PACE's `.td` format, whose vertices count from 1.
///
/// `names` are the names of the graph's vertices or the family's elements, if they have any. If the
/// names are a permutation of the numbers from 0 or from 1, the file refers to vertices by name.
/// Otherwise it refers to them by position.
///
/// # Errors
///
/// If the file is not a tree decomposition, or reading or memory fails.
pub fn read_decomposition(
    input: impl Read,
    names: Option<&[String]>,
    notice: impl FnMut(Notice),
) -> Result<Decomposition> {
    let options = Options::new();
    let text =
        ReadContext::run(&options, notice, |context| Source::open(input)?.into_text(context))?;
    let mut reader = DecompositionReader::default();
    Table::of_words(&text, &options).with_comment_prefix(b'c').each(|row| reader.row(row))?;
    let (decomposition, vertices) = reader.finish()?;
    Ok(match names.filter(|names| names.len() == vertices).and_then(positions) {
        Some(positions) => decomposition.renumbered(&positions),
        None => decomposition,
    })
}

/// Collects the lines of a decomposition, from a file of its own or from a section of an STP file.
#[derive(Default)]
pub(super) struct DecompositionReader {
    /// The numbers of bags and of vertices.
    sizes: Option<[usize; 2]>,
    /// The number, the line and the vertices of each bag.
    bags: Vec<(usize, usize, Vec<usize>)>,
    links: Vec<(usize, usize)>,
}

impl DecompositionReader {
    pub fn row(&mut self, row: &Row) -> Result<()> {
        let line = row.line;
        let Some([count, vertices]) = self.sizes else {
            self.sizes = Some(solution(row)?);
            return Ok(());
        };
        let bag = |field| position(field, line, "bag", count);
        match row.fields[..] {
            [key, number, ref members @ ..] if key.eq_ignore_ascii_case("b") => {
                let mut list = memory::reserve(members.len())?;
                for member in members {
                    list.push(position(member, line, "vertex", vertices)?);
                }
                memory::push(&mut self.bags, (bag(number)?, line, list))
            }
            [a, b] if is_number(a) => memory::push(&mut self.links, (bag(a)?, bag(b)?)),
            _ => Err(row.is_not("a bag or a link")),
        }
    }

    /// The decomposition, and its number of vertices.
    pub fn finish(self) -> Result<(Decomposition, usize)> {
        let Self { sizes, mut bags, links } = self;
        let [count, vertices] = sizes.ok_or_else(|| file_error(NO_SOLUTION))?;
        bags.sort_unstable_by_key(|&(bag, line, _)| (bag, line));
        if let Some(pair) = bags.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            refuse!(pair[1].1, "bag {} is on line {} already", pair[0].0 + 1, pair[0].1);
        } else if bags.len() < count {
            refuse!(None, "the file is cut off: it has {} of {count}", counted(bags.len(), "bag"));
        }
        memory::probe(bags.iter().map(|bag| 128 + 32 * bag.2.len() as u128).sum())?;
        let bags = bags.into_iter().map(|bag| bag.2).collect();
        let decomposition = Decomposition::numbered_from(1, vertices, bags, &links);
        Ok((decomposition.map_err(at_line(None))?, vertices))
    }
}

/// Parses the `s td` line, and returns the numbers of bags and of vertices.
fn solution(row: &Row) -> Result<[usize; 2]> {
    match row.fields[..] {
        [s, td, bags, largest, vertices]
            if s.eq_ignore_ascii_case("s") && td.eq_ignore_ascii_case("td") =>
        {
            let size = |field| natural(field, row.line, "a size");
            size(largest).and(Ok([size(bags)?, size(vertices)?]))
        }
        _ => Err(parse_error(row.line, NO_SOLUTION)),
    }
}

/// The position of each number in `names`, if they are a permutation of the numbers from 0 or 1.
fn positions(names: &[String]) -> Option<Vec<usize>> {
    let numbers =
        names.iter().zip(0..).map(|(name, position)| Some((name.parse::<usize>().ok()?, position)));
    let mut numbers = numbers.collect::<Option<Vec<_>>>()?;
    numbers.sort_unstable();
    let first = numbers.first()?.0.min(1);
    let counts_up = numbers.iter().zip(first..).all(|(&(number, _), k)| number == k);
    counts_up.then(|| numbers.iter().map(|&(_, position)| position).collect())
}
