//! Telling the student what their shader is fed, and what it is not.

use std::collections::BTreeMap;

use super::feed::AttributeFeed;
use super::{Feed, Reason, ShaderProg, Space, names};
use crate::diagnostic::{Diagnostic, nearest};
use crate::gl::GlslType;
use crate::scene::UniformValue;

type Values = BTreeMap<String, UniformValue>;

fn has_value(feed: &Feed, values: &Values) -> bool {
    values.contains_key(&feed.name) || feed.user_numbers(values).is_some()
}

fn join(numbers: &[f32]) -> String {
    numbers.iter().map(f32::to_string).collect::<Vec<_>>().join(",")
}

impl ShaderProg {
    /// The uniforms and attributes in the text, used or not.
    pub(crate) fn declared_names(&self) -> Vec<&str> {
        self.source
            .uniforms()
            .chain(self.source.attributes())
            .map(|declaration| declaration.own_name())
            .collect()
    }

    /// Refuses a value that does not fit its uniform's type.
    pub(crate) fn check_values(&self, values: &Values) -> Result<(), Diagnostic> {
        for feed in self.feeds() {
            let wanted = feed.kind.components();
            let given = match (feed.user_numbers(values), values.get(&feed.name)) {
                (Some(numbers), _) if numbers.len() == wanted => continue,
                // One number fills a vector, and a colour may leave out its alpha.
                (Some([_]), _) if (2..=4).contains(&wanted) => continue,
                (Some([_, _, _]), _) if feed.kind == GlslType::Float(4) => continue,
                (Some(numbers), _) => format!("`{}`", join(numbers)),
                (None, Some(UniformValue::Image(texture)))
                    if !matches!(feed.kind, GlslType::Sampler2D | GlslType::SamplerCube) =>
                {
                    format!("the image {}", texture.name)
                }
                _ => continue,
            };
            let error =
                Diagnostic::error(format!("`{}` is {}, so it cannot be {given}", feed.name, feed.kind));
            return Err(error
                .at(self.source.place_of(feed.variable()))
                .help(format!("write {}", uniform_flag(feed))));
        }
        Ok(())
    }

    /// The attributes and uniforms that the shader reads and nothing feeds. An array counts once.
    fn unfed(&self, values: &Values) -> (Vec<&AttributeFeed>, Vec<&Feed>) {
        let is_unfed = |feed: &&Feed| {
            !feed.claimed.get()
                && !matches!(feed.reason, Reason::Weight | Reason::Param(_))
                && !has_value(feed, values)
        };
        let mut uniforms: Vec<&Feed> = self.feeds().iter().filter(is_unfed).collect();
        uniforms.dedup_by(|a, b| a.name.ends_with(']') && a.variable() == b.variable());
        (self.feeds.attributes.iter().filter(|feed| feed.source.is_none()).collect(), uniforms)
    }

    pub(crate) fn unfed_names(&self, values: &Values) -> Vec<String> {
        let (attributes, uniforms) = self.unfed(values);
        attributes
            .iter()
            .map(|feed| feed.name.clone())
            .chain(uniforms.iter().map(|feed| feed.name.clone()))
            .collect()
    }

    /// One warning for each of them.
    pub(crate) fn unfed_warnings(&self, values: &Values) -> Vec<Diagnostic> {
        let (attributes, uniforms) = self.unfed(values);
        attributes
            .iter()
            .map(|feed| self.unfed_attribute(feed))
            .chain(uniforms.iter().map(|feed| self.unfed_uniform(feed)))
            .collect()
    }

    fn unfed_uniform(&self, feed: &Feed) -> Diagnostic {
        let name = &feed.name;
        let keeps = match &feed.initial {
            Some(UniformValue::Numbers(numbers)) if numbers.iter().all(|&number| number == 0.0) => {
                "is zero".to_owned()
            }
            Some(UniformValue::Numbers(numbers)) => format!("keeps its initialiser, {}", join(numbers)),
            _ => "has no value".to_owned(),
        };
        let mut warning = Diagnostic::warning(format!("nothing feeds the uniform `{name}`, so it {keeps}"))
            .at(self.source.place_of(feed.variable()));
        if feed.location.is_none() {
            return warning.help("uniform blocks are not fed; declare it as a plain uniform");
        }
        if let Some(standard) = feed.source {
            return warning.help(format!(
                "this typed program has no location for `{}`; PhongShadingDemoShaderProg has",
                standard.name
            ));
        }
        if let Reason::WrongType(standard) = feed.reason {
            warning = warning.help(format!(
                "`{}` is fed as {}, and here it is {}",
                standard.name,
                standard.shape.types(),
                feed.kind
            ));
        } else if let Some(near) = names::nearest_uniform(name, |shape| shape.fits(feed.kind)) {
            warning = warning.help(format!(
                "the nearest standard name is `{}` ({}): --bind {name}={0}",
                near.name, near.meaning
            ));
        }
        warning.help(format!("or give it a value: {}", uniform_flag(feed)))
    }

    fn unfed_attribute(&self, feed: &AttributeFeed) -> Diagnostic {
        let near = nearest(&feed.name, names::attribute_names()).map_or("", |(near, _)| near);
        Diagnostic::warning(format!("nothing feeds the attribute `{}`", feed.name))
            .at(self.source.place_of(&feed.name))
            .help(format!("the nearest standard name is `{near}`: --bind {}={near}", feed.name))
    }

    /// The shader's space, and why, in a sentence.
    pub(crate) fn describe_space(&self) -> String {
        match self.space() {
            Space::Eye(name) => format!("eye space, because it has `{name}`"),
            Space::World => {
                "world space, because it has neither `viewMatrix` nor a model-view matrix".to_owned()
            }
        }
    }

    /// For each attribute and uniform: its declaration, what feeds it, and why.
    pub(crate) fn describe_feeds(&self, values: &Values) -> Vec<[String; 3]> {
        let why = |reason: &Reason, name: &str, standard: &str| match reason {
            Reason::Name if name == standard => "its name".to_owned(),
            Reason::Name => "another name for it".to_owned(),
            Reason::Bind => "--bind or [bind]".to_owned(),
            Reason::Pragma => "#pragma shadelab bind".to_owned(),
            Reason::Location => "its location".to_owned(),
            Reason::Weight => "a float weight on a colour".to_owned(),
            Reason::Param(_) => "#pragma shadelab param".to_owned(),
            Reason::WrongType(standard) => format!("`{}` needs {}", standard.name, standard.shape.types()),
            Reason::Unknown => "not a known name".to_owned(),
        };
        let show = |value: Option<&UniformValue>| match value {
            Some(UniformValue::Numbers(numbers)) => join(numbers),
            Some(UniformValue::Image(texture)) => texture.name.clone(),
            None => "no value".to_owned(),
        };
        let mut attributes: Vec<&AttributeFeed> = self.feeds.attributes.iter().collect();
        attributes.sort_by_key(|feed| feed.location);
        let mut rows = Vec::new();
        for feed in attributes {
            let source =
                feed.source.map_or("nothing", |attribute| names::attribute_names()[attribute as usize]);
            rows.push([
                format!("in {} {}", feed.kind, feed.name),
                source.to_owned(),
                why(&feed.reason, &feed.name, source),
            ]);
        }
        for feed in self.feeds() {
            let (source, reason) = match (feed.source, &feed.reason) {
                _ if has_value(feed, values) => (
                    feed.user_numbers(values).map_or_else(|| show(values.get(&feed.name)), join),
                    "--uniform or [uniforms]".to_owned(),
                ),
                (Some(source), _) if feed.by_space => {
                    (format!("{}: {}", source.name, source.meaning), "the shader's space".to_owned())
                }
                (Some(source), reason) => {
                    (format!("{}: {}", source.name, source.meaning), why(reason, &feed.name, source.name))
                }
                (None, reason @ (Reason::Weight | Reason::Param(_))) => {
                    (show(feed.initial.as_ref()), why(reason, "", ""))
                }
                (None, reason) => {
                    (format!("nothing; it keeps {}", show(feed.initial.as_ref())), why(reason, "", ""))
                }
            };
            rows.push([format!("uniform {} {}", feed.kind, feed.name), source, reason]);
        }
        let is_read = |name: &str| {
            self.feeds().iter().any(|feed| feed.variable() == name)
                || self.feeds.attributes.iter().any(|feed| feed.name == name)
        };
        for (storage, declaration) in
            self.source.attributes().map(|d| ("in", d)).chain(self.source.uniforms().map(|d| ("uniform", d)))
        {
            let name = declaration.own_name();
            let standard =
                names::uniform(name).filter(|_| storage == "uniform").map_or("-", |standard| standard.name);
            let row = [
                format!("{storage} {} {name}", declaration.spelt_type()),
                standard.to_owned(),
                "declared, but not used".to_owned(),
            ];
            if !is_read(name) && !rows.contains(&row) {
                rows.push(row);
            }
        }
        rows
    }
}

/// The `--uniform` that would set `feed`, with a value of the right shape.
fn uniform_flag(feed: &Feed) -> String {
    let value = match feed.kind {
        GlslType::Bool(1) => "true".to_owned(),
        kind if kind.is_sampler() => "IMAGE.png".to_owned(),
        kind => join(&vec![1.0; kind.components()]),
    };
    format!("--uniform {}={value}", feed.name)
}
