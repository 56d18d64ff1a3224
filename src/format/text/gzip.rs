//! Decompresses gzip while reading, with a limit against decompression bombs.

use std::io::{self, Chain, Cursor, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result};
use crate::format::context::file_error;

/// Any input may expand to this many bytes. Beyond that, it may expand by a factor of `MAX_RATIO`.
const FREE_BYTES: u64 = 64 << 20;
const MAX_RATIO: u64 = 200;

/// An input that is decompressed if it is gzip.
pub enum Unpacked<R> {
    Plain(CountingReader<R>),
    /// The decoder, and the number of bytes that it has produced.
    Gzip(Box<MultiGzDecoder<CountingReader<R>>>, u64),
}

/// An input that counts the bytes read from it.
pub struct CountingReader<R> {
    /// The bytes that were read to detect gzip, followed by the rest.
    input: Chain<Cursor<Vec<u8>>, R>,
    bytes_read: u64,
}

impl<R: Read> Unpacked<R> {
    pub fn open(mut input: R) -> Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(2).read_to_end(&mut start)?;
        let is_gzip = start == [0x1F, 0x8B];
        let input = CountingReader { input: Cursor::new(start).chain(input), bytes_read: 0 };
        Ok(if is_gzip {
            Self::Gzip(Box::new(MultiGzDecoder::new(input)), 0)
        } else {
            Self::Plain(input)
        })
    }
}

impl<R: Read> Read for CountingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.bytes_read += count as u64;
        Ok(count)
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (decoder, expanded) = match self {
            Self::Plain(input) => return input.read(buffer),
            Self::Gzip(decoder, expanded) => (decoder, expanded),
        };
        let count = decoder.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::InvalidInput | ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
                io::Error::other(file_error("the gzip data is damaged or cut off"))
            }
            _ => error,
        })?;
        *expanded += count as u64;
        if *expanded > FREE_BYTES.max(MAX_RATIO.saturating_mul(decoder.get_ref().bytes_read)) {
            return Err(io::Error::other(file_error(format!(
                "the gzip data expands past the limit of {} MiB and {MAX_RATIO} times its size; unpack it first",
                FREE_BYTES >> 20
            ))));
        }
        Ok(count)
    }
}

/// Recovers the parse error that an [`Unpacked`] input has passed through `Read`, if there is one.
pub fn unwrapped(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::Io)
}
