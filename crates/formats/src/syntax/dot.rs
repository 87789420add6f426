//! The tokens of Graphviz's DOT. Every character past ASCII is a letter, wide spaces too.

use std::borrow::Cow;

use super::scanner::Scanner;
use crate::error::quoted;
use crate::{Error, Result};

#[derive(PartialEq)]
pub(crate) enum Token<'a> {
    /// Unquoted, so perhaps a keyword.
    Word(&'a str),
    Quoted(Cow<'a, str>),
    Mark(&'static str),
    End,
}

pub(crate) fn token<'a>(scanner: &mut Scanner<'a>) -> Result<Token<'a>> {
    loop {
        scanner.take_while(|c| c.is_ascii_whitespace());
        if scanner.eat("/*") {
            scanner.until("*/", "a comment")?;
        } else if scanner.eat("//") || scanner.eat("#") {
            scanner.take_while(|c| c != '\n');
        } else {
            break;
        }
    }
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.' || !c.is_ascii();
    let sign = usize::from(scanner.rest.starts_with('-'));
    match scanner.rest[sign..].find(|c| !in_word(c)).unwrap_or(scanner.rest.len() - sign) {
        0 if scanner.rest.is_empty() => Ok(Token::End),
        0 if scanner.eat("\"") => string(scanner).map(Token::Quoted),
        0 if scanner.eat("<") => html(scanner).map(|text| Token::Quoted(text.into())),
        0 => match ["--", "->", ";", "[", "]", "=", ",", "{", "}", ":", "+"]
            .into_iter()
            .find(|mark| scanner.eat(mark))
        {
            Some(mark) => Ok(Token::Mark(mark)),
            None => Err(Error::at(
                scanner.line,
                format!("{} is not DOT; put names in quotes", quoted(scanner.rest)),
            )),
        },
        length if sign == 1 && scanner.rest[..=length].parse::<f64>().is_err() => {
            Err(Error::at(scanner.line, "a name holds a `-`; put it in quotes"))
        }
        length => Ok(Token::Word(scanner.take(sign + length))),
    }
}

/// The only escapes are of a quote and of a line end. Two backslashes stay two, but escape nothing.
fn string<'a>(scanner: &mut Scanner<'a>) -> Result<Cow<'a, str>> {
    let unclosed = scanner.line;
    let mut text = Cow::Borrowed(scanner.take_while(|c| c != '"' && c != '\\'));
    while !scanner.eat("\"") {
        if scanner.rest.is_empty() {
            return Err(Error::at(unclosed, "a string is never closed; the file may be cut short"));
        }
        match scanner.rest.as_bytes().get(1) {
            Some(b'\n') => drop(scanner.take(2)),
            Some(b'"') => text.to_mut().push_str(&scanner.take(2)[1..]),
            Some(b'\\') => text.to_mut().push_str(scanner.take(2)),
            _ => text.to_mut().push_str(scanner.take(1)),
        }
        text.to_mut().push_str(scanner.take_while(|c| c != '"' && c != '\\'));
    }
    Ok(text)
}

fn html<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str> {
    let mut depth = 1;
    let end = scanner.rest.bytes().position(|byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    });
    let text = scanner.take(end.ok_or_else(|| scanner.unclosed("a `<`"))?);
    scanner.take(1);
    Ok(text)
}
