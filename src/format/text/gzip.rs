//! Decompresses gzip while reading, with a limit against decompression bombs.

use std::io::{self, Chain, Cursor, ErrorKind, Read, Take};

use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result};
use crate::format::context::file_error;

/// Any input may expand to this many bytes. Beyond that, it may expand by a factor of `MAX_RATIO`.
const FREE_BYTES: u64 = 64 << 20;
const MAX_RATIO: u64 = 200;

/// An input that is decompressed if it is gzip.
pub enum Unpacked<R> {
    /// The bytes that were read to detect gzip, followed by the rest.
    Plain(Rejoined<R>),
    /// The decoder, and the number of bytes that it has produced. `Take` counts down what it reads.
    Gzip(Box<MultiGzDecoder<Take<Rejoined<R>>>>, u64),
}

type Rejoined<R> = Chain<Cursor<Vec<u8>>, R>;

impl<R: Read> Unpacked<R> {
    pub fn open(mut input: R) -> Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(2).read_to_end(&mut start)?;
        let is_gzip = start == [0x1F, 0x8B];
        let input = Cursor::new(start).chain(input);
        if !is_gzip {
            return Ok(Self::Plain(input));
        }
        Ok(Self::Gzip(Box::new(MultiGzDecoder::new(input.take(u64::MAX))), 0))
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
        let consumed = u64::MAX - decoder.get_ref().limit();
        if *expanded > FREE_BYTES.max(MAX_RATIO.saturating_mul(consumed)) {
            let limit = format!("{} MiB and {MAX_RATIO} times its size", FREE_BYTES >> 20);
            let cause = format!("the gzip data expands past the limit of {limit}; unpack it first");
            return Err(io::Error::other(file_error(cause)));
        }
        Ok(count)
    }
}

/// Recovers the parse error that an [`Unpacked`] input has passed through `Read`, if there is one.
pub fn read_error(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::Io)
}
