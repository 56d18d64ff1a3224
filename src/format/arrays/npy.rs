//! Reads NumPy's `.npy` format, versions 1 to 3, and writes version 1.

use std::io::{self, Read, Write};

use super::matrix::Matrix;
use super::numbers::{IntegerList, Numbers, check_shape};
use crate::arith::floats::extended::power_of_two;
use crate::error::{Error, Result};
use crate::format::context::{ReadContext, file_error, quoted, refuse};
use crate::format::options::Options;
use crate::format::text::read_error;
use crate::runtime::memory;

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// Up to this many bytes are allocated on the word of the header. Larger arrays grow as their data
/// arrives, so that a damaged header cannot exhaust memory.
const TRUSTED_BYTES: usize = 1 << 27;
const MAX_HEADER: usize = 1 << 16;
const CHUNK: usize = 1 << 17;

struct NpyHeader {
    big_endian: bool,
    /// NumPy's letter for the kind of type, and the type's size in bytes.
    dtype: (char, usize),
    fortran_order: bool,
    shape: Vec<usize>,
}

pub fn read(input: &mut dyn Read, context: &mut ReadContext) -> Result<Numbers> {
    let header = read_header(input)?;
    check_shape(&header.shape)?;
    read_data(input, &header, context.options)
}

pub fn read_matrix(input: &mut dyn Read) -> Result<Matrix> {
    let header = read_header(input)?;
    let [rows, columns] = header.shape[..] else {
        refuse!(None, "the array has the shape {:?}; a matrix has two axes", header.shape);
    };
    let mut matrix = Matrix::new(rows, columns, 1)?;
    let is_by_column = header.fortran_order;
    let numbers = read_data(input, &NpyHeader { fortran_order: false, ..header }, &Options::new())?;
    for i in 0..numbers.len() {
        let (row, column) =
            if is_by_column { (i % rows, i / rows) } else { (i / columns, i % columns) };
        matrix.set(row, column, numbers.entry(i))?;
    }
    matrix.sort();
    Ok(matrix)
}

fn read_data(input: &mut dyn Read, header: &NpyHeader, options: &Options) -> Result<Numbers> {
    let words = |values: Result<_>| values.map(IntegerList::U32).map(Numbers::of_integers);
    let unsigned = |values: Result<_>| values.map(IntegerList::U64).map(Numbers::of_integers);
    let signed = |values: Result<_>| values.map(IntegerList::I64).map(Numbers::of_integers);
    let floats = |values: Result<_>| Numbers::of_floats(values?, options);
    match header.dtype {
        ('b', 1) => words(read_values(input, header, |[byte]| u32::from(byte != 0))),
        ('u', 1) => words(read_values(input, header, |x| u8::from_le_bytes(x).into())),
        ('u', 2) => words(read_values(input, header, |x| u16::from_le_bytes(x).into())),
        ('u', 4) => words(read_values(input, header, u32::from_le_bytes)),
        ('u', 8) => unsigned(read_values(input, header, u64::from_le_bytes)),
        ('i', 1) => signed(read_values(input, header, |x| i8::from_le_bytes(x).into())),
        ('i', 2) => signed(read_values(input, header, |x| i16::from_le_bytes(x).into())),
        ('i', 4) => signed(read_values(input, header, |x| i32::from_le_bytes(x).into())),
        ('i', 8) => signed(read_values(input, header, i64::from_le_bytes)),
        ('f', 2) => floats(read_values(input, header, |x| from_half(u16::from_le_bytes(x)))),
        ('f', 4) => floats(read_values(input, header, |x| f32::from_le_bytes(x).into())),
        ('f', 8) => floats(read_values(input, header, f64::from_le_bytes)),
        (kind, bytes) => Err(unsupported(&format!("{kind}{bytes}"))),
    }
}

fn unsupported(dtype: &str) -> Error {
    let dtype = quoted(dtype);
    file_error(format!("the type {dtype} is not a Boolean, integer or real type of up to 64 bits"))
}

/// Converts an IEEE half-precision float.
fn from_half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3FF);
    let magnitude = match bits >> 10 & 0x1F {
        0 => fraction * power_of_two(-24),
        0x1F if fraction == 0.0 => f64::INFINITY,
        0x1F => f64::NAN,
        exponent => (1024.0 + fraction) * power_of_two(i64::from(exponent) - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

/// Fills `bytes` from `input`. `what` names the missing part if the file ends too early.
fn fill(input: &mut dyn Read, bytes: &mut [u8], what: impl FnOnce() -> String) -> Result<()> {
    input.read_exact(bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => {
            file_error(format!("the .npy file is cut off: it ends before {}", what()))
        }
        _ => read_error(error),
    })
}

fn read_header(input: &mut dyn Read) -> Result<NpyHeader> {
    let mut take = |bytes: &mut [u8]| fill(input, bytes, || "the end of its header".into());
    let mut start = [0; 8];
    let mut len = [0; 4];
    take(&mut start)?;
    match start[6] {
        1 => take(&mut len[..2])?,
        2 | 3 => take(&mut len)?,
        version => refuse!(None, "version {version} of .npy is not known; 1 to 3 are"),
    }
    let len = u32::from_le_bytes(len) as usize;
    if len > MAX_HEADER {
        refuse!(None, "the .npy header has {len} bytes; the limit is {MAX_HEADER}");
    }
    let mut text = vec![0; len];
    take(&mut text)?;
    let text: String =
        String::from_utf8_lossy(&text).replace('"', "'").split_whitespace().collect();

    let damaged = || file_error(format!("the .npy header {} is damaged", quoted(&text)));
    let value = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1);
    let between = |key, open, close| Some(value(key)?.strip_prefix(open)?.split_once(close)?.0);
    let descr = between("descr", '\'', '\'')
        .ok_or_else(|| value("descr").map_or_else(damaged, unsupported))?;
    let mut code = descr.trim_start_matches(['<', '>', '|', '=']).chars();
    let dtype = code.next().zip(code.as_str().parse().ok()).ok_or_else(|| unsupported(descr))?;
    let big_endian =
        descr.starts_with('>') || (cfg!(target_endian = "big") && !descr.starts_with('<'));
    let order = value("fortran_order")
        .and_then(|rest| ["False", "True"].iter().position(|word| rest.starts_with(word)));
    // Python 2 wrote long integers with a trailing `L`.
    let lens = between("shape", '(', ')').ok_or_else(damaged)?.split_terminator(',');
    let lens = lens.map(|len| len.trim_end_matches('L').parse().map_err(|_| damaged()));
    let shape = lens.collect::<Result<_>>()?;
    Ok(NpyHeader { big_endian, dtype, fortran_order: order.ok_or_else(damaged)? == 1, shape })
}

fn read_values<T, const BYTES: usize>(
    input: &mut dyn Read,
    header: &NpyHeader,
    from_le_bytes: impl Fn([u8; BYTES]) -> T,
) -> Result<Vec<T>> {
    let len = header.shape.iter().try_fold(1usize, |len, &axis| len.checked_mul(axis));
    let len = len.ok_or_else(|| file_error("the .npy header claims more than 2^64 values"))?;
    let trusted = if len <= TRUSTED_BYTES / size_of::<T>() { len } else { 0 };
    let mut values = memory::reserve(trusted)?;
    let mut chunk = vec![0; len.min(CHUNK / BYTES) * BYTES];
    while values.len() < len {
        let count = (len - values.len()).min(CHUNK / BYTES);
        fill(input, &mut chunk[..count * BYTES], || {
            format!("the {len} values that its header claims")
        })?;
        let items = &mut chunk.as_chunks_mut::<BYTES>().0[..count];
        if header.big_endian {
            for item in items.iter_mut() {
                item.reverse();
            }
        }
        memory::grow(&mut values, count)?;
        values.extend(items.iter().map(|&item| from_le_bytes(item)));
    }
    if input.take(1).read_to_end(&mut Vec::new()).map_err(read_error)? > 0 {
        refuse!(None, "the .npy file goes on after the {len} values that its header claims");
    }
    // In Fortran order the first axis varies fastest, which reverses the bits of each index.
    if header.fortran_order && header.shape.len() > 1 && header.shape.iter().all(|&axis| axis == 2)
    {
        let mirrored = |i: usize| i.reverse_bits() >> (usize::BITS as usize - header.shape.len());
        for i in (0..len).filter(|&i| i < mirrored(i)) {
            values.swap(i, mirrored(i));
        }
    }
    Ok(values)
}

/// A type that [`write_npy`] writes: `u32`, `u64`, `i64` or `f64`. This trait is sealed.
pub trait NpyValue: Typed {}

pub trait Typed: bytemuck::Pod {
    const CODE: &'static str;
}

macro_rules! npy_values {
    ($($type:ty: $code:literal),*) => {$(
        impl NpyValue for $type {}
        impl Typed for $type {
            const CODE: &'static str = $code;
        }
    )*};
}

npy_values!(u32: "u4", u64: "u8", i64: "i8", f64: "f8");

/// Writes `values` as a flat, little-endian `.npy` file of version 1.
///
/// # Errors
///
/// If writing fails.
pub fn write_npy<T: NpyValue>(mut output: impl Write, values: &[T]) -> Result<()> {
    let len = values.len();
    let fields =
        format!("{{'descr': '<{}', 'fortran_order': False, 'shape': ({len},), }}", T::CODE);
    // The data starts at byte 128, after 10 fixed bytes and a header padded to 118.
    output.write_all(&[MAGIC, &[1, 0, 118, 0], format!("{fields:117}\n").as_bytes()].concat())?;
    let bytes: &[u8] = bytemuck::cast_slice(values);
    if cfg!(target_endian = "little") {
        return Ok(output.write_all(bytes)?);
    }
    let swapped = |chunk: &[u8]| {
        chunk.chunks(size_of::<T>()).flat_map(|item| item.iter().rev()).copied().collect::<Vec<_>>()
    };
    Ok(bytes.chunks(CHUNK).try_for_each(|chunk| output.write_all(&swapped(chunk)))?)
}
