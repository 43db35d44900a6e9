//! One list of lines from a file and all that it includes, with the comments blanked out.

use std::collections::HashSet;
use std::sync::Arc;

use super::line::{Line, Move};
use super::{preprocess, stand_ins, token};
use crate::diagnostic::{Diagnostic, Place};
use crate::error::Result;
use crate::limits;
use crate::load::{File, Loader, text};

pub(super) fn flatten(loader: &mut Loader, file: &File) -> Result<Vec<Line>> {
    let mut flattener = Flattener::new(loader);
    flattener.add(file)?;
    Ok(flattener.lines)
}

/// The lines of a source that a program gave to the driver. `origin` gives the file and the number of each line.
#[cfg(feature = "cli")]
pub(super) fn as_given(source: &str, origin: impl Fn(usize) -> (Arc<str>, usize)) -> Result<Vec<Line>> {
    let loader = &mut Loader::sealed();
    let mut flattener = Flattener::new(loader);
    flattener.add_lines(&File::BuiltIn("".into()), source, origin)?;
    Ok(flattener.lines)
}

struct Flattener<'a> {
    loader: &'a mut Loader,
    lines: Vec<Line>,
    /// The chain of includes that leads here: each file's identity, its name, and the `depth` at its start.
    open: Vec<(File, Arc<str>, usize)>,
    seen: HashSet<File>,
    bytes: u64,
    /// How many `#if`s are open, and how many times their conditions have been evaluated.
    depth: usize,
    evaluations: usize,
}

impl<'a> Flattener<'a> {
    fn new(loader: &'a mut Loader) -> Self {
        Self {
            loader,
            lines: Vec::new(),
            open: Vec::new(),
            seen: HashSet::new(),
            bytes: 0,
            depth: 0,
            evaluations: 0,
        }
    }

    /// Whether the next line is in a branch that is not taken.
    fn is_skipped(&mut self) -> bool {
        self.evaluations += usize::from(self.depth > 0);
        self.depth > 0
            && self.evaluations <= limits::CONDITIONAL_INCLUDES
            && preprocess::surely_skips_what_follows(&self.lines)
    }

    fn add(&mut self, file: &File) -> Result<()> {
        let name: Arc<str> = file.to_string().into();
        let identity = match file {
            File::Disk(path) => File::Disk(path.canonicalize().unwrap_or(path.clone())),
            _ => file.clone(),
        };
        // A guard, such as `#ifndef` or `#pragma once`, ends a loop.
        let has_once =
            || self.lines.iter().any(|line| token::directive(&line.code) == Some(("pragma", "once")));
        let is_a_loop = |(open, _, depth): &(File, Arc<str>, usize)| {
            *open == identity && *depth == self.depth && !has_once()
        };
        if let Some(start) = self.open.iter().position(is_a_loop) {
            let chain: Vec<&str> =
                self.open[start..].iter().map(|(_, name, _)| &**name).chain([&*name]).collect();
            let error = Diagnostic::error(format!("include loop: {}", chain.join(" includes ")));
            return Err(error.help("move what these files share into one that includes neither").into());
        }
        // GLSL rejects a second definition of anything, so each file is included only once.
        if !self.seen.insert(identity.clone()) {
            return Ok(());
        }
        if self.open.len() > limits::INCLUDE_DEPTH {
            return Err(Diagnostic::error(format!(
                "includes are nested over the limit of {} deep",
                limits::INCLUDE_DEPTH
            ))
            .into());
        }
        let source = self.loader.read_text(file, limits::SHADER_BYTES)?;
        if !matches!(file, File::BuiltIn(_))
            && self.loader.shader_texts.iter().all(|(known, _)| *known != name)
        {
            self.loader.shader_texts.push((name.clone(), source.to_string()));
        }
        self.bytes += source.len() as u64;
        if self.bytes > limits::SHADER_BYTES {
            let limit = limits::SHADER_BYTES / limits::MIB;
            return Err(Diagnostic::error(format!(
                "with {file}, the shader is over the limit of {limit} MiB"
            ))
            .into());
        }

        self.open.push((identity, name.clone(), self.depth));
        self.add_lines(file, &source, |number| (name.clone(), number))?;
        self.open.pop();
        Ok(())
    }

    fn add_lines(
        &mut self,
        file: &File,
        source: &str,
        origin: impl Fn(usize) -> (Arc<str>, usize),
    ) -> Result<()> {
        let code = blank_comments(&origin(1).0, source)?;
        let mut continued: Option<usize> = None;
        for ((code, written), number) in code.split('\n').zip(source.split('\n')).zip(1..) {
            let (name, number) = origin(number);
            let line = Line { origin: Some((name, number, written.to_owned())), ..Line::added(code) };
            match token::directive(code) {
                Some(("include", target)) => {
                    continued = None;
                    if !self.is_skipped() {
                        self.include(file, target, &line).map_err(|error| error.at(line.place()))?;
                    }
                    continue;
                }
                Some(("if" | "ifdef" | "ifndef", _)) => self.depth += 1,
                Some(("endif", _)) => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            refuse_non_ascii(&line)?;
            self.lines.push(line);
            // GLSL 330 has no line continuation, so the pieces are joined on the first line.
            let last = self.lines.len() - 1;
            let first = continued.take().unwrap_or(last);
            let piece = std::mem::take(&mut self.lines[last].code);
            let unfinished = piece.trim_end().strip_suffix('\\');
            let joined = &mut self.lines[first];
            joined.moves.extend((last > first).then_some(Move {
                from: joined.code.len(),
                down: last - first,
                column: 0,
            }));
            joined.code.push_str(unfinished.unwrap_or(&piece));
            continued = unfinished.map(|_| first);
        }
        Ok(())
    }

    fn include(&mut self, from: &File, target: &str, line: &Line) -> Result<()> {
        let quoted = |open, close| target.strip_prefix(open)?.strip_suffix(close);
        let Some(name) = quoted('"', '"').or_else(|| quoted('<', '>')) else {
            refuse_non_ascii(line)?;
            return Err(Diagnostic::error("`#include` needs a file name in quotes")
                .help("write #include \"common.glsl\"")
                .into());
        };
        let file = self.loader.include(from, name);
        // A three.js shader chunk is named in angle brackets, with no file extension.
        if file.is_err() && target.starts_with('<') && !name.contains('.') {
            let code = stand_ins::three_js_chunk(name)?;
            self.lines.extend(code.lines().map(|code| Line { code: code.to_owned(), ..line.clone() }));
            return Ok(());
        }
        self.add(&file?)
    }
}

/// `source` with a space for each byte of each comment.
///
/// A `//` comment ends with its line, even after a backslash: in Big5 or Shift-JIS, the last byte of a
/// character can be that of a backslash.
pub(super) fn blank_comments(file: &str, source: &str) -> Result<String, Diagnostic> {
    let mut code = String::with_capacity(source.len());
    while let Some(slash) = source[code.len()..].find('/') {
        let start = code.len() + slash;
        code.push_str(&source[code.len()..start]);
        let rest = &source[start..];
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let unclosed = || {
                Diagnostic::error("this comment is never closed").at(Place::within(
                    file,
                    source,
                    start..start + 2,
                ))
            };
            inside.find("*/").ok_or_else(|| unclosed().help("end it with */"))? + 4
        } else {
            code.push('/');
            continue;
        };
        code.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    code.push_str(&source[code.len()..]);
    Ok(code)
}

/// Rejects non-ASCII and control characters. Drivers report them as an "unexpected end of file", or worse.
fn refuse_non_ascii(line: &Line) -> Result<(), Diagnostic> {
    let is_stray = |c: char| !c.is_ascii() || (c.is_ascii_control() && !c.is_ascii_whitespace());
    let Some((at, c)) = line.code.char_indices().find(|&(_, c)| is_stray(c)) else { return Ok(()) };
    let (what, help) = text::describe_lookalike(c);
    let place = line.place().map(|place| {
        // The character may be trailing white space, which a `Place` leaves out.
        let text = line.origin.as_ref().map_or(place.text.clone(), |(_, _, written)| written.clone());
        Place { text, ..place }.underline(at..at + c.len_utf8())
    });
    Err(Diagnostic::error(format!("{what} is not allowed in GLSL code")).at(place).help(help))
}
