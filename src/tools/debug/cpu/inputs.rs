//! The values of a program's uniforms and attributes, in a form that needs no OpenGL.

use std::collections::{BTreeMap, HashMap};

use crate::gl::Value;
use crate::glsl::GlslType;
use crate::glsl::binding::{Bindings, Reason, Source, UniformBinding, user_integers, user_numbers};
use crate::scene::{Attribute, SampledImage, UniformValue};
use crate::shaderprog::{DrawCall, ShaderProg};

/// One uniform, even if the driver optimised it out.
#[derive(Clone, Debug)]
pub(crate) struct CpuUniform {
    pub name: String,
    pub kind: GlslType,
    pub source: Option<Source>,
    /// Its value if nothing is uploaded. With `None`, its initialiser in the shader applies.
    pub initial: Option<UniformValue>,
    /// Whether the shader expects a value that nothing sets.
    pub is_unset: bool,
    /// The source that the shader's use of it calls for, if that can be told.
    pub needed: Option<Source>,
    /// Whether the code leaves some of `needed` open, such as its sign or its unit.
    pub is_guess: bool,
}

impl CpuUniform {
    /// Its value, if that is integers that [`Self::value`] would round.
    pub fn integers(&self, given: &BTreeMap<String, UniformValue>) -> Option<Vec<f64>> {
        user_integers(&self.name, self.kind, given).or_else(|| match &self.initial {
            Some(UniformValue::Integers(own))
                if self.source.is_none() && user_numbers(&self.name, self.kind, given).is_none() =>
            {
                Some(own.iter().map(|&own| own as f64).collect())
            }
            _ => None,
        })
    }

    /// Its value in one draw, with as many numbers as its type has.
    pub fn value(&self, draw: &DrawCall<'_>) -> Value {
        let padding = self.source.map_or(1.0, Source::padding);
        let fitted =
            |numbers: &[f32]| Value::Numbers(self.kind.convert(numbers, padding), self.kind.components());
        let given = &draw.scene.uniforms;
        if let Some(numbers) = user_numbers(&self.name, self.kind, given).filter(|_| !self.kind.is_sampler())
        {
            return fitted(numbers);
        }
        match (given.get(&self.name), self.source, &self.initial) {
            (Some(UniformValue::Image(texture)), ..) | (_, None, Some(UniformValue::Image(texture))) => {
                Value::Image(SampledImage::of(Some(texture), self.kind == GlslType::SamplerCube))
            }
            (_, Some(source), _) => match draw.value(source) {
                Value::Numbers(numbers, count) => fitted(&numbers[..count]),
                other => other,
            },
            (_, None, Some(UniformValue::Numbers(numbers))) if self.kind.is_sampler() => {
                Value::Image(SampledImage::grey(numbers[0]))
            }
            (_, None, Some(UniformValue::Numbers(numbers))) => fitted(numbers),
            _ if self.kind.is_sampler() => Value::Image(SampledImage::WHITE),
            _ => Value::Nothing,
        }
    }
}

/// The bindings of all of a program's uniforms and attributes.
pub(crate) struct CpuInputs {
    pub uniforms: Vec<CpuUniform>,
    pub attributes: HashMap<String, Attribute>,
}

impl CpuInputs {
    pub fn of_program(shader: &ShaderProg) -> Self {
        let ShaderProg { program, bindings } = shader;
        Self::of(bindings, |binding| Some(program.value(&program.locations[binding.slot?])))
    }

    /// `current` returns the value that a uniform has in the driver.
    pub fn of(bindings: &Bindings, current: impl Fn(&UniformBinding) -> Option<Vec<f64>>) -> Self {
        let uniform = |binding: &UniformBinding| {
            let source = binding
                .source
                .filter(|_| (binding.is_set() || binding.is_inactive) && !binding.is_taken_over());
            // A typed program of the student's own may have set it.
            let is_own = binding.claimed.get() && source.is_none() && !binding.kind.is_sampler();
            let initial = is_own
                .then(|| current(binding))
                .flatten()
                .map(|numbers| UniformValue::exactly(&numbers))
                .or(binding.initial.clone());
            let is_unset = source.is_none() && !binding.claimed.get() && !binding.is_constant();
            let is_guess = binding.uncertainty.is_some() && binding.reason != Reason::Name;
            let (name, kind, needed) = (binding.name.clone(), binding.kind, binding.needed_source());
            CpuUniform { name, kind, source, initial, is_unset, needed, is_guess }
        };
        let attributes = bindings.inactive_attributes.iter().chain(&bindings.attributes);
        Self {
            uniforms: bindings.uniforms.iter().chain(&bindings.inactive_uniforms).map(uniform).collect(),
            attributes: attributes.map(|binding| (binding.name.clone(), binding.source)).collect(),
        }
    }
}
