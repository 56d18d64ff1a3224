//! Writes set functions as text: one value on each line, preceded by its set if the elements have
//! names.

use std::io::Write;

use setconv::format::braced;

use super::output::Writer;

pub fn write_lines<T>(
    out: &mut Writer,
    names: Option<&[String]>,
    values: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Writer, T) -> setconv::Result<()>,
) -> setconv::Result<()> {
    values.into_iter().enumerate().try_for_each(|(mask, value)| {
        if let Some(names) = names {
            write!(out, "{}\t", braced(mask as u32, names))?;
        }
        write(out, value)?;
        Ok(out.write_all(b"\n")?)
    })
}

pub fn write_integer(out: &mut impl Write, x: impl itoa::Integer) -> setconv::Result<()> {
    Ok(out.write_all(itoa::Buffer::new().format(x).as_bytes())?)
}

/// Writes `x` as `{:?}` does. A faster formatter is used wherever its output is the same.
pub fn write_float(out: &mut impl Write, x: f64) -> setconv::Result<()> {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format(x);
    if (1e-5..1e-4).contains(&x.abs()) || !x.is_finite() {
        write!(out, "{x:?}")?;
    } else if x.abs() >= 1e16 {
        for part in text.split('+') {
            out.write_all(part.as_bytes())?;
        }
    } else {
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}
