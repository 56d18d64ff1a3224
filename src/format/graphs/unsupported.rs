//! Recognizes graph formats that are not supported, in order to refuse them. Some would otherwise
//! pass for edge lists and give wrong counts.

use std::collections::HashSet;

use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, directed, parse_error, refuse};
use crate::format::text::{Document, data_lines, is_digits, is_number, lines};
use crate::runtime::memory;

pub fn reject(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let text = input.text;
    let extension = &*context.options.extension;
    let line = data_lines(text).next().map_or(1, |(line, _)| line);
    let banner = lines(text).next().map_or("", |(_, line)| line);
    let banner = banner.strip_prefix('%').and_then(|rest| rest.split_whitespace().next());
    let error = match signature(text) {
        Some("digraph") => directed(line, "this is DOT's digraph"),
        _ if banner == Some("asym") => directed(1, "KONECT's `asym` lists arcs"),
        _ if banner == Some("bip") && sides_share_names(text)? => {
            let cause = "this is a KONECT bipartite graph, whose sides are each numbered from 1";
            parse_error(1, format!("{cause}; give them different names"))
        }
        name => {
            let name = name.or(is_lgl(text, extension).then_some("LGL"));
            let Some(name) = name.or(is_tgf(text, extension)?.then_some("TGF")) else {
                refuse!(None, "the file has no signature of an unsupported format");
            };
            parse_error(line, format!("this is {name}, which is not read; save it as an edge list"))
        }
    };
    context.fit = Fit::Signature;
    Err(error)
}

/// The format that the first lines announce.
fn signature(text: &str) -> Option<&'static str> {
    let top = data_lines(text).take(16).map(|(_, line)| line.chars().take(400).collect::<String>());
    let top = top.collect::<Vec<_>>().join("\n").to_lowercase();
    let comment = top.strip_prefix("/*").and_then(|rest| rest.split_once("*/"));
    let top = comment.map_or(&*top, |(_, rest)| rest.trim_start());
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| top.starts_with(prefix));
    let words = top.split(|c: char| c.is_whitespace() || c == '[');
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    // DOT has at most a name between its keyword and its brace.
    let opens = |keyword: &str| {
        let rest = top.trim_start_matches("strict").trim_start().strip_prefix(keyword);
        rest.and_then(|rest| rest.split_once('{')).is_some_and(|(name, _)| {
            name.trim().starts_with('"')
                || (name.split_whitespace().count() < 2 && !name.contains(['[', '(', '=']))
        })
    };
    let gml_keys = ["node", "edge", "directed", "multigraph", "id", "label", "name", "comment"];
    let is_gml = words.windows(2).any(|pair| pair[0] == "graph" && gml_keys.contains(&pair[1]));
    let has_key =
        |key: &str| text.contains(&format!("\"{key}\"")) || text.contains(&format!("'{key}'"));
    let is_node_link = (starts(&["{", "["]) && has_key("source") && has_key("target"))
        || (starts(&["{"]) && has_key("nodes") && (has_key("links") || has_key("adjacency")));
    let signatures = [
        ("GraphML", starts(&["<"]) && top.contains("<graphml")),
        ("GEXF", starts(&["<"]) && top.contains("<gexf")),
        ("XML", starts(&["<?xml", "<!doctype"])),
        ("GML", top.contains('[') && (is_gml || starts(&["graph ["]) && !top.contains('{'))),
        ("digraph", opens("digraph")),
        ("DOT", opens("graph")),
        ("Pajek", starts(&["*vertices", "*network", "*edges", "*arcs"])),
        ("LEDA", starts(&["leda.graph"])),
        ("UCINET's DL", starts(&["dl n=", "dl n =", "dl\nn=", "dl\nn ="])),
        ("node-link JSON", is_node_link),
        ("SciPy's summary of a sparse matrix", starts(&["<"]) && top.contains("sparse")),
    ];
    signatures.into_iter().find_map(|(name, matches)| matches.then_some(name))
}

/// In LGL, `# a` is not a comment: the lines below it are the neighbors of `a`.
fn is_lgl(text: &str, extension: &str) -> bool {
    let heads = || lines(text).filter_map(|(_, line)| line.strip_prefix('#')).map(str::trim_ascii);
    let is_neighbor = |line: &str| {
        let words: Vec<_> = line.split([' ', '\t', ',', ';']).take(3).collect();
        matches!(words[..], [_]) || matches!(words[..], [_, weight] if is_number(weight))
    };
    let has_shape = || {
        heads().all(|name| !name.is_empty() && !name.contains(' '))
            && data_lines(text).all(|(_, line)| is_neighbor(line))
    };
    let is_listed =
        |name: &str| data_lines(text).any(|(_, line)| line.split(' ').next() == Some(name));
    lines(text).next().is_some_and(|(_, line)| line.starts_with("# "))
        && (extension == "lgl" || (has_shape() && heads().skip(1).take(8).any(is_listed)))
}

/// TGF lists the vertices above a lone `#`. With labels, those lines would pass for edges.
fn is_tgf(text: &str, extension: &str) -> Result<bool> {
    let mark = text.contains('#').then(|| lines(text).find(|&(_, line)| line == "#"));
    let Some((mark, _)) = mark.flatten() else { return Ok(false) };
    let above = || data_lines(text).take_while(|&(line, _)| line < mark).map(|(_, line)| line);
    let vertices = || above().filter_map(|line| line.split_once([' ', '\t']));
    if extension == "tgf" || vertices().next().is_none() {
        return Ok(vertices().next().is_some());
    }
    memory::probe(64 * above().count() as u128)?;
    let ids: HashSet<_> = above().flat_map(|line| line.split_whitespace().next()).collect();
    let mut edges = data_lines(text).filter(|&(line, _)| line > mark).peekable();
    Ok(ids.len() == above().count()
        && vertices().all(|(id, label)| is_digits(id) && (id == label || !is_number(label)))
        && edges.peek().is_some()
        && edges.all(|(_, line)| line.split_whitespace().take(2).all(|end| ids.contains(end))))
}

/// Whether some name occurs in both the first and the second column.
fn sides_share_names(text: &str) -> Result<bool> {
    let side = |k| data_lines(text).filter_map(move |(_, line)| line.split_whitespace().nth(k));
    memory::probe(64 * side(0).count() as u128)?;
    let left: HashSet<_> = side(0).collect();
    Ok(side(1).any(|name| left.contains(name)))
}
