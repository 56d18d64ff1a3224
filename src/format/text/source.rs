//! Decodes all text input: encodings, line ends, and Unicode look-alikes of ASCII characters.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use super::gzip::{Unpacked, read_error};
use super::lines::{is_line_end, line_at};
use super::spelling::plain_character;
use crate::error::Result;
use crate::format::context::{ReadContext, file_error, refuse};
use crate::runtime::memory;

const CHUNK: usize = 1 << 16;

/// The first bytes of files that would otherwise pass for damaged text.
#[rustfmt::skip]
const UNSUPPORTED: [(&[u8], &str); 7] = [
    (b"\x1F\x8B", "gzip within gzip"), (b"PK\x03\x04", "zip"), (b"\xFD7zXZ", "xz"),
    (b"\x28\xB5\x2F\xFD", "Zstandard"), (b"BZh91AY&SY", "bzip2"),
    (b"\xFF\xFE\0\0", "UTF-32"), (b"\0\0\xFE\xFF", "UTF-32"),
];

/// The characters 0x80 to 0x9F of Windows-1252. Its other characters agree with Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// An input that can be read line by line or as a whole.
pub struct Source<R> {
    input: Unpacked<R>,
    /// The bytes from `start` on have been read but not yet returned. UTF-16 is already converted.
    buffer: Vec<u8>,
    start: usize,
    ended: bool,
    /// For UTF-16: whether it is big-endian, and the bytes of an unfinished character.
    utf16: Option<(bool, Vec<u8>)>,
    /// The number of lines returned.
    line: usize,
    /// Whether the last line ended with a CR, which an LF may still follow.
    after_return: bool,
}

impl<R: Read> Source<R> {
    /// Reads just enough to detect the encoding.
    pub fn open(input: R) -> Result<Self> {
        let mut source = Self {
            input: Unpacked::open(input)?,
            buffer: Vec::new(),
            start: 0,
            ended: false,
            utf16: None,
            line: 0,
            after_return: false,
        };
        for (magic, kind) in UNSUPPORTED {
            if source.starts_with(magic)? {
                refuse!(
                    None,
                    "the file is {kind}, which is not read; unpack it, or save it as UTF-8"
                );
            }
        }
        while source.buffer.len() < 2 && source.fill()? {}
        // Without a byte-order mark, a zero byte in the first character reveals UTF-16.
        let big_endian = match source.buffer[..] {
            [0xFE, 0xFF, ..] | [0, 1..=255, ..] => true,
            [0xFF, 0xFE, ..] | [1..=255, 0, ..] => false,
            _ => return Ok(source),
        };
        source.utf16 = Some((big_endian, Vec::new()));
        source.transcode(0)?;
        Ok(source)
    }

    /// Reads one more chunk. Returns `false` at the end of the input.
    fn fill(&mut self) -> Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let old = self.buffer.len();
        memory::grow(&mut self.buffer, 2 * CHUNK)?;
        self.buffer.resize(old + CHUNK, 0);
        let count = loop {
            match if self.ended { Ok(0) } else { self.input.read(&mut self.buffer[old..]) } {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result,
            }
        };
        self.buffer.truncate(old + *count.as_ref().unwrap_or(&0));
        self.ended = count.map_err(read_error)? == 0;
        self.transcode(old)?;
        Ok(!self.ended)
    }

    /// Turns the bytes from `from` on into UTF-8, if they are UTF-16.
    fn transcode(&mut self, from: usize) -> Result<()> {
        let Some((big_endian, pending)) = &mut self.utf16 else { return Ok(()) };
        pending.extend(self.buffer.drain(from..));
        let unit = if *big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let mut units: Vec<u16> = pending.as_chunks().0.iter().copied().map(unit).collect();
        units.pop_if(|last| (0xD800..0xDC00).contains(last));
        pending.drain(..2 * units.len());
        let text = String::from_utf16(&units).ok().filter(|_| !self.ended || pending.is_empty());
        let Some(text) = text else { refuse!(None, "the UTF-16 text is damaged or cut off") };
        self.buffer.extend(text.bytes());
        Ok(())
    }

    /// Whether the input begins with these bytes.
    pub fn starts_with(&mut self, prefix: &[u8]) -> Result<bool> {
        while self.buffer.len() < prefix.len() && prefix.starts_with(&self.buffer) && self.fill()? {
        }
        Ok(self.buffer.starts_with(prefix))
    }

    /// The bytes of a binary input.
    pub fn into_bytes(self) -> impl Read {
        std::io::Cursor::new(self.buffer).chain(self.input)
    }

    /// Reads until `is_enough` accepts the complete lines so far or the input ends, and returns
    /// those lines without consuming them.
    pub fn peek(&mut self, is_enough: impl Fn(&str) -> bool) -> Result<String> {
        let mut searched = 0;
        let mut whole = 0;
        let mut judged = 0;
        loop {
            let last_end = self.buffer[searched..].iter().rposition(is_line_end);
            whole = last_end.map_or(whole, |i| searched + i + 1);
            searched = self.buffer.len();
            // Beyond one chunk, check again only when the text has doubled, so that time stays
            // linear.
            if self.ended || (whole > judged && (whole < CHUNK || whole > 2 * judged)) {
                let text = decode(&self.buffer[..if self.ended { searched } else { whole }])?.0;
                if self.ended || is_enough(&text) {
                    memory::probe(text.len() as u128)?;
                    return Ok(text.into_owned());
                }
                judged = whole;
            }
            self.fill()?;
        }
    }

    /// The next line and its number. This never waits for input past the end of that line.
    pub fn next_line(&mut self) -> Result<Option<(usize, Cow<'_, str>)>> {
        let mut searched = 0;
        let len = loop {
            if self.start < self.buffer.len() && std::mem::take(&mut self.after_return) {
                self.start += usize::from(self.buffer[self.start] == b'\n');
            }
            let rest = &self.buffer[self.start..];
            match rest[searched..].iter().position(is_line_end) {
                Some(i) => break searched + i,
                None if self.ended && rest.is_empty() => return Ok(None),
                None if self.ended => break rest.len(),
                None => searched = rest.len(),
            }
            self.fill()?;
        };
        let line = self.start..self.start + len;
        self.after_return = self.buffer.get(line.end) == Some(&b'\r');
        self.start = self.buffer.len().min(line.end + 1);
        self.line += 1;
        Ok(Some((self.line, decode(&self.buffer[line])?.0)))
    }

    /// All of the text.
    pub fn into_text(mut self, context: &mut ReadContext) -> Result<String> {
        let mut checked = 0;
        while !self.buffer[checked..].contains(&0) && !self.ended {
            checked = self.buffer.len();
            self.fill()?;
        }
        if let Some(offset) = self.buffer[checked..].iter().position(|&byte| byte == 0) {
            let line = line_at(&self.buffer, checked + offset);
            refuse!(line, "this is not text: it holds a zero byte");
        }
        let (text, foreign) = decode(&self.buffer)?;
        if text.trim_ascii().is_empty() {
            context.note(1, "the file is empty");
        }
        if let Some(offset) = foreign {
            let line = line_at(&self.buffer, offset);
            context.note(line, "the text is not UTF-8; it is read as Windows-1252");
        }
        match text {
            Cow::Owned(text) => Ok(text),
            Cow::Borrowed(_) => {
                String::from_utf8(self.buffer).map_err(|error| file_error(error.to_string()))
            }
        }
    }
}

/// Decodes `bytes`. Also returns the offset of the first invalid UTF-8, if there is any.
fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<usize>)> {
    let utf8 = std::str::from_utf8(bytes);
    if let Some(text) = utf8.ok().filter(|text| text.is_ascii() && !text.ends_with('\x1A')) {
        return Ok((text.into(), None));
    }
    // Text in quotes keeps its spelling.
    let mut is_quoted = false;
    let plain = |c: char| {
        is_quoted = (is_quoted ^ (c == '"')) && !matches!(c, '\n' | '\r');
        if is_quoted { Some(c) } else { plain_character(c) }
    };
    memory::probe(6 * bytes.len() as u128)?;
    let foreign = |&byte: &u8| {
        let special = byte.checked_sub(0x80).and_then(|i| WINDOWS_1252.chars().nth(i.into()));
        special.unwrap_or(byte.into())
    };
    Ok(match utf8 {
        Ok(text) => (text.chars().filter_map(plain).collect(), None),
        Err(error) => {
            (bytes.iter().map(foreign).filter_map(plain).collect(), Some(error.valid_up_to()))
        }
    })
}
