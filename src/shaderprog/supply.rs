//! What a program's uniforms and attributes are fed, in a form that needs no OpenGL.

use super::feed::user_numbers;
use super::names::Standard;
use super::uniform::{fit, image_for};
use super::values::Value;
use super::{DrawCall, Reason, ShaderProg};
use crate::gl::{Attribute, GlslType};
use crate::scene::UniformValue;

/// One uniform, whether or not the driver kept it.
#[derive(Clone, Debug)]
pub(crate) struct Supply {
    pub name: String,
    pub kind: GlslType,
    pub source: Option<Standard>,
    /// What it holds if nothing is uploaded. `None` leaves it to its initialiser.
    pub initial: Option<UniformValue>,
    /// Whether the shader expects a value that nothing gives it.
    pub is_unfed: bool,
}

impl Supply {
    /// Its value in one draw, with as many numbers as its type has.
    pub fn value(&self, draw: &DrawCall<'_>) -> Value {
        let fitted =
            |numbers: &[f32]| Value::Numbers(fit(self.kind, self.source, numbers), self.kind.components());
        let given = &draw.scene.uniforms;
        if let Some(numbers) = user_numbers(&self.name, self.kind, given).filter(|_| !self.kind.is_sampler())
        {
            return fitted(numbers);
        }
        match (given.get(&self.name), self.source, &self.initial) {
            (Some(UniformValue::Image(texture)), ..) | (_, None, Some(UniformValue::Image(texture))) => {
                Value::Image(image_for(self.kind, Some(texture)))
            }
            (_, Some(source), _) => {
                let index = self.name.split(['[', ']']).nth(1).and_then(|index| index.parse().ok());
                match draw.value(source.name, index.unwrap_or(0)) {
                    Value::Numbers(numbers, count) => fitted(&numbers[..count]),
                    other => other,
                }
            }
            (_, None, Some(UniformValue::Numbers(numbers))) => fitted(numbers),
            _ if self.kind == GlslType::Sampler2D => Value::Image(image_for(self.kind, None)),
            _ => Value::Nothing,
        }
    }
}

impl ShaderProg {
    pub(crate) fn supplies(&self) -> Vec<Supply> {
        let mut supplies = Vec::new();
        for feed in self.feeds.uniforms.iter().chain(&self.feeds.idle_uniforms) {
            let is_set = feed.claimed.get() || feed.is_idle;
            let initial = match feed.location.filter(|_| is_set && !feed.kind.is_sampler()) {
                // A typed program of the student's own has set it.
                Some(location) if feed.source.is_none() => {
                    Some(UniformValue::Numbers(self.program.value(&location)))
                }
                _ => feed.initial.clone(),
            };
            let source = feed.source.filter(|_| is_set);
            let is_unfed = source.is_none()
                && !feed.claimed.get()
                && !matches!(feed.reason, Reason::Weight | Reason::Param(_));
            supplies.push(Supply { name: feed.name.clone(), kind: feed.kind, source, initial, is_unfed });
        }
        supplies
    }

    /// Feeds each uniform as `original` feeds it. Call it before the locations are looked up.
    pub(crate) fn feed_like(&mut self, original: &Self) {
        let supplies = original.supplies();
        for feed in &mut self.feeds.uniforms {
            if let Some(supply) = supplies.iter().find(|supply| supply.name == feed.name) {
                (feed.source, feed.initial) = (supply.source, supply.initial.clone().or(feed.initial.take()));
            }
        }
    }

    /// What feeds the vertex shader's input of this name.
    pub(crate) fn attribute_for(&self, name: &str) -> Option<Attribute> {
        self.feeds.attributes.iter().chain(&self.feeds.idle_attributes).find(|feed| feed.name == name)?.source
    }
}
