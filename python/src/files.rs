//! The file readers. Each appends its notices to the source, even if it fails.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyList;
use setconv::format::{self, IntegerList, Notice, Options};
use setconv::{BigInt, Goal};

use crate::arrays::{ArrayEntry, Object, array};
use crate::counts::Bags;
use crate::errors::Outcome;
use crate::inputs::sets_of;
use crate::names;

#[derive(FromPyObject)]
pub struct FileSource<'py> {
    data: PyBackedBytes,
    name: String,
    delimiter: Option<String>,
    header: Option<bool>,
    index: Option<bool>,
    decimal_comma: bool,
    ends: Option<(String, String)>,
    weight: Option<String>,
    notices: Bound<'py, PyList>,
}

impl FileSource<'_> {
    fn options(&self) -> PyResult<Options> {
        let delimiter = self.delimiter.as_deref().map(names::delimiter).transpose()?;
        let mut options = Options::new().with_name(&self.name);
        if let Some(delimiter) = delimiter {
            options = options.with_delimiter(delimiter);
        }
        if let Some(header) = self.header {
            options = options.with_header(header);
        }
        if let Some(index) = self.index {
            options = options.with_index(index);
        }
        if self.decimal_comma {
            options = options.with_decimal_comma();
        }
        if let Some((first, second)) = &self.ends {
            options = options.with_ends(first, second);
        }
        if let Some(name) = &self.weight {
            options = options.with_weight(name);
        }
        Ok(options)
    }

    fn read<T: Send>(
        self,
        read: impl FnOnce(&[u8], &mut dyn FnMut(Notice)) -> setconv::Result<T> + Send,
    ) -> Outcome<T> {
        let mut notices = Vec::new();
        let result = self
            .notices
            .py()
            .detach(|| read(&self.data, &mut |notice| notices.push(notice.to_string())));
        for notice in notices {
            self.notices.append(notice)?;
        }
        Ok(result?)
    }
}

#[derive(IntoPyObject)]
pub struct ReadGraph {
    vertices: usize,
    names: Option<Vec<String>>,
    first: usize,
    edges: Vec<(usize, usize)>,
    integers: Vec<BigInt>,
    reals: Option<Vec<f64>>,
    fractions: Option<Vec<setconv::BigRational>>,
    terminals: Option<Vec<usize>>,
    bags: Option<Bags>,
    lists: Vec<(usize, Vec<u64>)>,
    summary: Option<String>,
}

/// `weights` is `None` to drop the weights. Otherwise it says whether they are lengths.
#[pyfunction]
pub fn read_graphs(
    source: FileSource,
    format: Option<&str>,
    simple: bool,
    drop_loops: bool,
    weights: Option<bool>,
) -> Outcome<Vec<ReadGraph>> {
    let format = format.map(|name| names::parse("format", name)).transpose()?;
    let mut options = source.options()?;
    if let Some(format) = format {
        options = options.with_graph_format(format);
    }
    let options = if simple { options.with_simple() } else { options };
    let options = if drop_loops { options.with_drop_loops() } else { options };
    let options = match weights {
        None => options,
        Some(false) => options.with_fractional_weights(),
        Some(true) => options.with_lengths(),
    };
    let graph = move |record: format::GraphRecord| ReadGraph {
        vertices: record.graph.vertex_count(),
        names: record.names,
        first: record.first_number,
        edges: record.graph.edges().collect(),
        integers: record.graph.weights().take_while(|_| weights.is_some()).collect(),
        reals: record.real_weights,
        fractions: record.fractional_weights,
        terminals: record.terminals,
        bags: record.decomposition.map(|given| (given.bags().to_vec(), given.links().to_vec())),
        lists: record.lists,
        summary: record.summary,
    };
    source.read(move |data, notice| {
        format::read_graphs(data, &options, notice).map(|record| record.map(graph)).collect()
    })
}

/// The names, the sets, the secondary elements and the summary.
type ReadFamily = (Vec<String>, Vec<Vec<usize>>, Vec<usize>, Option<String>);

#[pyfunction]
pub fn read_family(source: FileSource, format: Option<&str>) -> Outcome<ReadFamily> {
    let format = format.map(|name| names::parse("format", name)).transpose()?;
    let mut options = source.options()?;
    if let Some(format) = format {
        options = options.with_family_format(format);
    }
    source.read(move |data, notice| {
        let format::NamedFamily { family, names, summary, .. } =
            format::read_family(data, &options, notice)?;
        let secondary =
            (0..family.element_count()).filter(|&element| family.is_secondary(element)).collect();
        Ok((names, sets_of(&family), secondary, summary))
    })
}

/// Returns the values in bit-mask order, and the elements' names if there are any. `maximize` is
/// given if the values are costs.
#[pyfunction]
pub fn read_function<'py>(
    source: FileSource<'py>,
    labels: Option<&str>,
    value: Option<&str>,
    logarithms: bool,
    maximize: Option<bool>,
) -> Outcome<(Object<'py>, Option<Vec<String>>)> {
    let py = source.notices.py();
    let goal = maximize.map(names::goal);
    let labels = labels.map(|name| names::parse("labels", name)).transpose()?;
    let mut options = source.options()?;
    if let Some(labels) = labels {
        options = options.with_labels(labels);
    }
    if let Some(name) = value {
        options = options.with_value(name);
    }
    if logarithms {
        options = options.with_logarithms();
    }
    if let Some(goal) = goal {
        options = options.with_costs(goal);
    }
    let (numbers, names) = source.read(move |data, notice| {
        let function = format::read_function(data, &options, &mut *notice)?;
        let names = function.names().map(<[_]>::to_vec);
        Ok((function.into_numbers(names.as_deref().unwrap_or_default(), None, notice)?, names))
    })?;
    let values = if numbers.has_fractions() && !logarithms && goal.is_none() {
        array(py, numbers.into_fractions()?)
    } else if logarithms || !numbers.are_integers() {
        array(py, numbers.into_floats()?)
    } else if numbers.has_forbidden() {
        ArrayEntry::array(py, numbers.into_optional_i64()?, goal.unwrap_or(Goal::Minimize))
    } else {
        match numbers.into_integers()? {
            IntegerList::U32(values) => array(py, values),
            IntegerList::I64(values) => array(py, values),
            IntegerList::U64(values) => array(py, values),
            list => array(py, list.into_big()?),
        }
    };
    Ok((values?, names))
}
