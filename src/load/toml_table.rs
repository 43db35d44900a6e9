//! Typed reading of a TOML table, with errors that point at the line.

use std::ops::{Range, RangeInclusive};

use glm::Vec3;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::text;
use crate::diagnostic::{Diagnostic, Place};
use crate::scene::Named;

type Result<T> = std::result::Result<T, Diagnostic>;

const BACKSLASH_HELP: &str = "within double quotes a backslash starts an escape; write paths with /";

/// Parses `source`. Wrap the result in [`Table::root`] to read it.
pub(crate) fn parse<'a>(file: &str, source: &'a str) -> Result<Spanned<DeTable<'a>>> {
    DeTable::parse(source).map_err(|error| {
        let place = Place::within(file, source, error.span().unwrap_or(0..0));
        let diagnostic = Diagnostic::error(format!("this is not valid TOML: {}", error.message()));
        let code = place.text.split('#').next().unwrap_or("");
        let diagnostic = match code
            .chars()
            .find(|c| !c.is_ascii() && !c.is_alphanumeric())
            .map(text::describe_lookalike)
        {
            Some((what, help)) => diagnostic.help(format!("the line has {what}; {help}")),
            None if code.contains('\\') => diagnostic.help(BACKSLASH_HELP),
            None => diagnostic,
        };
        diagnostic.at(place)
    })
}

/// A TOML table, and the file that contains it.
#[derive(Clone)]
pub(crate) struct Table<'a> {
    file: &'a str,
    source: &'a str,
    entries: &'a DeTable<'a>,
    span: Range<usize>,
}

impl<'a> Table<'a> {
    pub fn root(file: &'a str, source: &'a str, document: &'a Spanned<DeTable<'a>>) -> Self {
        Self { file, source, entries: document.get_ref(), span: 0..0 }
    }

    pub fn keys(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.entries.keys().map(|key| &**key.get_ref())
    }

    fn get(&self, key: &str) -> Option<&'a DeValue<'a>> {
        self.entries.get(key).map(Spanned::get_ref)
    }

    /// The place of `key`'s value in the file, or of the table if it has no such key.
    pub fn place(&self, key: &str) -> Place {
        Place::within(self.file, self.source, self.entries.get(key).map_or(self.span.clone(), Spanned::span))
    }

    pub fn error(&self, key: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.place(key))
    }

    /// Rejects any key that is not `known`, so that a misspelt one is not silently ignored.
    pub fn allow(&self, known: &[&str]) -> Result<()> {
        let Some(key) = self.entries.keys().find(|key| !known.contains(&&**key.get_ref())) else {
            return Ok(());
        };
        let place = Place::within(self.file, self.source, key.span());
        Err(Diagnostic::error(format!("unknown key `{}`", key.get_ref()))
            .at(place)
            .suggest(key.get_ref(), known))
    }

    /// Reads the value of a required `key` with `read`.
    pub fn require<T>(&self, key: &str, read: impl Fn(&Self, &str) -> Result<Option<T>>) -> Result<T> {
        read(self, key)?.ok_or_else(|| {
            self.error(key, format!("`{key}` is missing"))
                .help(format!("add a line `{key} = ...` under this one"))
        })
    }

    /// Converts the value of `key`, if there is one. `what` describes a valid value, for the error message.
    fn read<T>(
        &self,
        key: &str,
        what: &str,
        convert: impl Fn(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<Option<T>> {
        self.get(key)
            .map(|value| convert(value).ok_or_else(|| self.error(key, format!("`{key}` must be {what}"))))
            .transpose()
    }

    pub fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.read(key, "true or false", DeValue::as_bool)
    }

    pub fn number(&self, key: &str) -> Result<Option<f32>> {
        self.read(key, "a finite number", number)
    }

    pub fn number_in(&self, key: &str, range: RangeInclusive<f32>) -> Result<Option<f32>> {
        let what = match *range.end() {
            f32::MAX => format!("a number that is at least {}", range.start()),
            end => format!("a number from {} to {end}", range.start()),
        };
        self.read(key, &what, |value| number(value).filter(|n| range.contains(n)))
    }

    pub fn integer(&self, key: &str, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        let what = format!("an integer from {} to {}", range.start(), range.end());
        self.read(key, &what, |value| {
            number(value)
                .filter(|n| n.fract() == 0.0 && *n >= 0.0)
                .map(|n| n as u32)
                .filter(|n| range.contains(n))
        })
    }

    pub fn vector(&self, key: &str) -> Result<Option<Vec3>> {
        self.read(key, "three finite numbers, like [1, 0.5, 0]", vector)
    }

    /// Three numbers, or one that stands for all three.
    pub fn vector_or_number(&self, key: &str) -> Result<Option<Vec3>> {
        self.read(key, "a finite number, or three like [1, 0.5, 0]", |value| {
            number(value).map(Vec3::repeat).or_else(|| vector(value))
        })
    }

    /// A number, a boolean, or nested arrays of them, flattened.
    pub fn exact_numbers(&self, key: &str) -> Result<Option<Vec<f64>>> {
        fn flatten(value: &DeValue<'_>) -> Option<Vec<f64>> {
            match value {
                DeValue::Array(items) => Some(
                    items.iter().map(|item| flatten(item.get_ref())).collect::<Option<Vec<_>>>()?.concat(),
                ),
                DeValue::Boolean(flag) => Some(vec![f64::from(*flag)]),
                DeValue::Integer(own) => {
                    Some(vec![i64::from_str_radix(own.as_str(), own.radix()).ok()? as f64])
                }
                _ => Some(vec![number(value)?.into()]),
            }
        }
        self.read(key, "a finite number, true or false, an array of them, or the path of an image", flatten)
    }

    pub fn is_text(&self, key: &str) -> bool {
        self.get(key).is_some_and(DeValue::is_str)
    }

    pub fn is_table(&self, key: &str) -> bool {
        self.get(key).is_some_and(DeValue::is_table)
    }

    pub fn text(&self, key: &str) -> Result<Option<&'a str>> {
        match self.read(key, "a string in quotes", DeValue::as_str)? {
            Some(text) if text.contains(char::is_control) => {
                Err(self.error(key, format!("`{key}` has a control character in it")).help(BACKSLASH_HELP))
            }
            text => Ok(text.map(str::trim)),
        }
    }

    /// One string, or an array of strings.
    pub fn texts(&self, key: &str) -> Result<Option<Vec<&'a str>>> {
        let many =
            |value: &'a DeValue<'a>| value.as_array()?.iter().map(|item| item.get_ref().as_str()).collect();
        self.read(key, "a string in quotes, or an array of strings", |value| {
            value.as_str().map(|one| vec![one]).or_else(|| many(value))
        })
    }

    /// One of an enum's names, in any letter case.
    pub fn choice<T: Named>(&self, key: &str) -> Result<Option<T>> {
        let Some(text) = self.text(key)? else { return Ok(None) };
        let names: Vec<&str> = T::NAMES.iter().map(|(name, _)| *name).collect();
        let chosen = T::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        chosen
            .map(|(_, value)| Some(*value))
            .ok_or_else(|| self.error(key, format!("`{key}` cannot be \"{text}\"")).suggest(text, &names))
    }

    fn child(&self, value: &'a Spanned<DeValue<'a>>) -> Option<Self> {
        Some(Self { entries: value.get_ref().as_table()?, span: value.span(), ..self.clone() })
    }

    pub fn table(&self, key: &str) -> Result<Option<Self>> {
        self.read(key, &format!("a table, starting with [{key}]"), |_| self.child(self.entries.get(key)?))
    }

    /// The tables of `[[key]]`. A lone `[key]` counts as one.
    pub fn tables(&self, key: &str) -> Result<Vec<Self>> {
        let convert = |value: &'a DeValue<'a>| match value.as_array() {
            Some(items) => items.iter().map(|item| self.child(item)).collect(),
            None => Some(vec![self.child(self.entries.get(key)?)?]),
        };
        Ok(self.read(key, &format!("tables, each starting with [[{key}]]"), convert)?.unwrap_or_default())
    }
}

fn number(value: &DeValue<'_>) -> Option<f32> {
    let number = match value {
        DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix()).ok()? as f32,
        DeValue::Float(float) => float.as_str().parse().ok()?,
        _ => return None,
    };
    number.is_finite().then_some(number)
}

fn vector(value: &DeValue<'_>) -> Option<Vec3> {
    let numbers: Vec<f32> =
        value.as_array()?.iter().map(|item| number(item.get_ref())).collect::<Option<_>>()?;
    (numbers.len() == 3).then(|| Vec3::from_column_slice(&numbers))
}
