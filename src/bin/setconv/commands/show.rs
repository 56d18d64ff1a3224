//! Prints an input as it was understood.

use setconv::format::show;

use crate::arguments::Shown;
use crate::context::{self, Context, name};
use crate::failure::Failure;
use crate::io::output::{Destination, is_npy};

pub fn run(context: &Context, shown: &Shown) -> Result<(), Failure> {
    let (kind, path, options, output) = shown.reading();
    if is_npy(output) {
        return Err(Failure::Usage("show writes text, so its output cannot be .npy".into()));
    }
    let mut output = Destination::open(output)?;
    let at_file = |error| Failure::at(name(path), error);
    let read = show::read(kind, &mut context::open(path)?, &options, &mut context.notices(path));
    let (summary, write) = read.map_err(at_file)?;
    context.summaries(path)(summary.as_deref());
    // A later graph of a stream may have a fault, which is the input's and not the output's.
    let mut fault = None;
    output.write(|out| match write(out) {
        Err(error @ setconv::Error::Parse { .. }) => {
            fault = Some(error);
            Ok(())
        }
        written => written,
    })?;
    fault.map_or_else(|| output.finish(), |error| Err(at_file(error)))
}
