//! What every command shares: its inputs, threads and memory.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use setconv::format::Notice;
use setconv::{Backend, Exact, Modular, Optimizer};

use crate::arguments::{Common, GlobalFlags};
use crate::failure::Failure;
use crate::io::report::Report;

pub struct Context {
    pub report: Arc<Report>,
    pub threads: usize,
    max_memory: Option<u64>,
    start: Instant,
}

impl Context {
    pub fn new(flags: GlobalFlags) -> Result<Self, Failure> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let mut threads = flags.threads.map_or_else(cores, usize::from);
        if threads > 1
            && let Err(error) = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()
        {
            if flags.threads.is_some() {
                return Err(Failure::Refusal(format!(
                    "cannot start {threads} threads: {error}; try --threads 1"
                )));
            }
            threads = 1;
        }
        let report = Arc::new(Report::new(&flags));
        Ok(Self { report, threads, max_memory: flags.max_memory, start: Instant::now() })
    }

    /// The memory budget for a job whose inputs already take `held` bytes.
    pub fn budget(&self, held: u64) -> u64 {
        self.max_memory.map_or_else(free_memory, |bytes| bytes.saturating_sub(held))
    }

    /// Adds the memory of the inputs to a refusal, because `--max-memory` includes them.
    pub fn with_held(&self, mut error: setconv::Error, held: u64) -> setconv::Error {
        if let (
            setconv::Error::OutOfMemory { needed, available: Some(available), .. },
            Some(bytes),
        ) = (&mut error, self.max_memory)
        {
            *needed = needed.saturating_add((bytes - *available).max(held).into());
            *available = bytes;
        }
        error
    }

    pub fn configure<B: Backend>(&self, backend: B, flags: &Common, held: u64) -> B {
        self.with_resources(backend, held).with_method(flags.method)
    }

    pub fn optimizer(&self, held: u64) -> Optimizer {
        Optimizer::like(&self.with_resources(Exact::new(), held))
    }

    pub fn with_resources<B: Backend>(&self, backend: B, held: u64) -> B {
        let backend = backend.with_threads(self.threads).with_max_memory(self.budget(held));
        if self.report.is_watching() { backend.with_observer(self.report.clone()) } else { backend }
    }

    /// A callback that prints a reader's notices about `path`.
    pub fn notices(&self, path: &Path) -> impl Fn(Notice) + use<> {
        let report = self.report.clone();
        let name = name(path);
        move |notice| report.notice(format_args!("{name}: {notice}"))
    }

    /// A callback that prints which format `path` was recognized as.
    pub fn summaries(&self, path: &Path) -> impl Fn(Option<&str>) + use<> {
        let report = self.report.clone();
        let name = name(path);
        move |summary| {
            if let Some(text) = summary {
                report.remark(format_args!("{name}: {text}"));
            }
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        self.report.clear();
        self.report.detail(format_args!("time {:.3} s", self.start.elapsed().as_secs_f64()));
    }
}

fn free_memory() -> u64 {
    #[cfg(not(target_os = "linux"))]
    let bytes = {
        let mut system = sysinfo::System::new();
        system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
        Some(system.available_memory()).filter(|&bytes| bytes > 0)
    };
    #[cfg(target_os = "linux")]
    let bytes = setconv::available_memory();
    bytes.unwrap_or(u64::MAX)
}

pub fn modular(flags: &Common) -> Result<Option<Modular>, Failure> {
    flags.modulus.map(Modular::new).transpose().map_err(|error| Failure::at("--mod", error))
}

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    if is_standard(path) {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Failure::at(name(path), error.into()))?))
}

/// Reads each file with `read`, and prints its notices and then its `summary`. Standard input is
/// read once, however often it is named.
pub fn read_each<T: Clone + Send>(
    context: &Context,
    paths: &[impl AsRef<Path> + Sync],
    read: impl Fn(Box<dyn Read + Send>, &Path, &mut dyn FnMut(Notice)) -> setconv::Result<T> + Sync,
    summary: fn(&T) -> Option<&str>,
) -> Result<Vec<T>, Failure> {
    let read_one = |path: &Path| {
        let mut notices = Vec::new();
        let content = open(path).and_then(|input| {
            read(input, path, &mut |notice| notices.push(notice))
                .map_err(|error| Failure::at(name(path), error))
        });
        (content, notices)
    };
    let told = |path: &Path, (content, notices): (Result<T, Failure>, Vec<Notice>)| {
        notices.into_iter().for_each(context.notices(path));
        content.inspect(|content| context.summaries(path)(summary(content)))
    };
    // Only regular files are read in parallel. A pipe may not be written until another has been
    // read.
    let is_file = |path: &Path| !is_standard(path) && path.is_file();
    if let [first, second] = paths
        && context.threads > 1
        && is_file(first.as_ref())
        && is_file(second.as_ref())
    {
        let [first, second] = [first.as_ref(), second.as_ref()];
        let both = rayon::join(|| read_one(first), || read_one(second));
        return Ok(vec![told(first, both.0)?, told(second, both.1)?]);
    }
    let mut contents: Vec<T> = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        contents.push(match contents.first() {
            Some(first) if is_standard(path) && is_standard(paths[0].as_ref()) => first.clone(),
            _ => told(path, read_one(path))?,
        });
    }
    Ok(contents)
}
