//! Quoted strings, with the escapes of JSON and Python.

use std::borrow::Cow;

use super::scanner::Scanner;
use crate::{Error, Result};

impl<'a> Scanner<'a> {
    /// Reads a string, from its opening quote on.
    pub(super) fn string(&mut self, quote: char) -> Result<Cow<'a, str>> {
        self.take(1);
        let plain = |c: char| c != quote && c != '\\' && c != '\n';
        let mut text = Cow::Borrowed(self.take_while(plain));
        while self.eat("\\") {
            let escaped =
                self.escape().ok_or_else(|| Error::at(self.line, "a `\\` escapes nothing; double it"))?;
            text.to_mut().push(escaped);
            text.to_mut().push_str(self.take_while(plain));
        }
        if self.eat(quote.encode_utf8(&mut [0; 4])) { Ok(text) } else { Err(self.unclosed("a string")) }
    }

    fn escape(&mut self) -> Option<char> {
        let letter = self.rest.chars().next()?;
        self.take(letter.len_utf8());
        match letter {
            'x' => char::from_u32(self.hex(2)?),
            'U' => char::from_u32(self.hex(8)?),
            'u' => match self.hex(4)? {
                high @ 0xd800..0xdc00 if self.eat("\\u") => {
                    char::decode_utf16([high as u16, self.hex(4)? as u16]).next()?.ok()
                }
                code => char::from_u32(code),
            },
            _ => "\"'\\/bfnrt"
                .chars()
                .zip("\"'\\/\x08\x0c\n\r\t".chars())
                .find(|pair| pair.0 == letter)
                .map(|pair| pair.1),
        }
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        let code = u32::from_str_radix(self.rest.get(..digits)?, 16).ok()?;
        self.take(digits);
        Some(code)
    }
}
