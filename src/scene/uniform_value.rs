//! A value that the user gives to a uniform.

use std::sync::Arc;

use super::ImageTexture;

/// A value for a uniform. It is converted to the type that the shader declares.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum UniformValue {
    /// A scalar, a vector, or a matrix in column-major order. True is 1 and false is 0.
    Numbers(Vec<f32>),
    /// Whole numbers, of which one is too large for an `f32` to hold exactly, such as a seed or a mask.
    Integers(Vec<i64>),
    /// A texture, for a sampler.
    Image(Arc<ImageTexture>),
}

impl UniformValue {
    /// Parses `0.5`, `true`, `1,0,0`, `1 0 0`, `[1, 0, 0]` or `vec3(1.0f, 0, 0)`.
    pub(crate) fn parse_numbers(text: &str) -> Option<Self> {
        let text = text.trim();
        let inside = text
            .strip_suffix([')', ']'])
            .and_then(|open| open.split_once(['(', '[']))
            .map_or(text, |(_, inside)| inside);
        let number = |word: &str| match word.to_ascii_lowercase().as_str() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            word if let Some(digits) = word.strip_prefix("0x") => {
                u32::from_str_radix(digits.trim_end_matches('u'), 16).ok().map(f64::from)
            }
            word => word
                .trim_end_matches(['f', 'u'])
                .parse()
                .ok()
                .filter(|number: &f64| (*number as f32).is_finite()),
        };
        let numbers: Vec<f64> = inside
            .split([',', ' ', '\t'])
            .filter(|word| !word.is_empty())
            .map(number)
            .collect::<Option<_>>()?;
        (!numbers.is_empty()).then(|| Self::exactly(&numbers))
    }

    /// Keeps the numbers as integers if GLSL's integers can hold them, and an `f32` cannot.
    pub(crate) fn exactly(numbers: &[f64]) -> Self {
        let is_an_integer =
            |own: &f64| own.fract() == 0.0 && (f64::from(i32::MIN)..=f64::from(u32::MAX)).contains(own);
        if numbers.iter().all(is_an_integer) && numbers.iter().any(|&own| f64::from(own as f32) != own) {
            Self::Integers(numbers.iter().map(|&own| own as i64).collect())
        } else {
            Self::Numbers(numbers.iter().map(|&own| own as f32).collect())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_parsed_in_every_notation() {
        for text in ["1,0,0.5", "1 0 .5", "[1, 0, 0.5]", "vec3(1.0f, 0, 5e-1)", "true,false,0.5"] {
            assert!(
                matches!(UniformValue::parse_numbers(text), Some(UniformValue::Numbers(n)) if n == [1.0, 0.0, 0.5]),
                "{text}"
            );
        }
        for text in ["", "nan", "inf", "wood.png", "1,x"] {
            assert!(UniformValue::parse_numbers(text).is_none(), "{text}");
        }
    }
}
