//! One of the scene's values, in the form in which a shader needs it.

use std::fmt;

use super::names::{self, Standard, ValueKind};
use crate::scene::LightKind;

/// A conversion that is applied to a value before it is uploaded. They are applied in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conversion {
    /// A point or direction is transformed to eye space. A shadow matrix takes eye-space points.
    Eye,
    Object,
    /// A direction gets the length 1, and a matrix loses its scale.
    Unit,
    /// A direction is negated, and a boolean is inverted.
    Reversed,
    /// A matrix is multiplied by the inverse of the camera's projection.
    Unprojected,
    Inverse,
    /// A matrix maps to 0..1 instead of −1..1.
    Biased,
    Transposed,
    /// An angle is measured across the whole cone, and not from its axis.
    Doubled,
    /// A colour becomes the mean of its three channels.
    Mean,
    /// A colour or number becomes a texture with that value in every texel.
    Image,
}

/// Each conversion's name, and the kinds of value that it applies to. The manual calls these forms.
const CONVERSIONS: [(Conversion, &str, &[ValueKind]); 11] = [
    (Conversion::Eye, "eye", &[ValueKind::Point, ValueKind::Direction, ValueKind::Matrix]),
    (Conversion::Object, "object", &[ValueKind::Point, ValueKind::Direction, ValueKind::Matrix]),
    (Conversion::Unit, "unit", &[ValueKind::Direction, ValueKind::Matrix]),
    (Conversion::Reversed, "reversed", &[ValueKind::Direction, ValueKind::Scalar]),
    (Conversion::Unprojected, "unprojected", &[ValueKind::Matrix]),
    (Conversion::Inverse, "inverse", &[ValueKind::Matrix]),
    (Conversion::Biased, "biased", &[ValueKind::Matrix]),
    (Conversion::Transposed, "transposed", &[ValueKind::Matrix]),
    (Conversion::Doubled, "doubled", &[ValueKind::Scalar]),
    (Conversion::Mean, "mean", &[ValueKind::Color]),
    (Conversion::Image, "image", &[ValueKind::Color, ValueKind::Scalar]),
];

/// One of the scene's values, with its conversions. A bind writes it as `pointLightPos[1].eye`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Source {
    pub standard: Standard,
    /// The index of the light, among the scene's lights of the same kind.
    pub index: usize,
    /// The upper limit of a light count: the length of the array that it counts.
    pub most: usize,
    /// What a colour or a light's position is divided by, to suit a shader that expects dimmer light.
    pub divisor: f32,
    /// A bit for each [`Conversion`].
    conversions: u16,
}

impl From<Standard> for Source {
    fn from(standard: Standard) -> Self {
        Self { standard, index: 0, most: usize::MAX, divisor: 1.0, conversions: 0 }
    }
}

impl Source {
    /// The w that a `vec4` uniform gets with its three numbers: 0 for a direction, and otherwise 1.
    pub fn padding(self) -> f32 {
        f32::from(self.shape() != ValueKind::Direction)
    }

    /// The source called `name`. Only for names in the framework's own code, since an unknown one panics.
    pub fn named(name: &str) -> Self {
        Self::parse(name).unwrap_or_else(|| panic!("`{name}` is not in the table of sources"))
    }

    /// A light's `member`, such as `Count`.
    pub fn of_light(kind: LightKind, member: &str) -> Self {
        Self::named(&format!("{}{member}", names::LIGHT_PREFIXES[kind as usize]))
    }

    pub fn parse(text: &str) -> Option<Self> {
        if let Some((text, divisor)) = text.split_once('/') {
            let divisor = divisor.parse().ok().filter(|own: &f32| own.is_normal() && *own > 0.0)?;
            let source = Self::parse(text).filter(|source| {
                source.standard.shape == ValueKind::Color
                    || matches!(source.name(), "pointLightPos" | "spotLightPos")
            })?;
            return Some(Self { divisor, ..source });
        }
        let mut pieces = text.split('.');
        let first = pieces.next()?;
        let (name, index) = match first.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
            Some((name, index)) => (name, index.parse().ok()?),
            None => (first, 0),
        };
        let mut source = Self { index, ..names::source(name)?.into() };
        for piece in pieces {
            let applies = |row: &&(Conversion, &str, &[ValueKind])| {
                row.1 == piece && row.2.contains(&source.standard.shape)
            };
            source = source.with(CONVERSIONS.iter().find(applies)?.0);
        }
        (index == 0 || source.light().is_some()).then_some(source)
    }

    pub fn name(self) -> &'static str {
        self.standard.name
    }

    pub fn with(self, conversion: Conversion) -> Self {
        self.with_if(true, conversion)
    }

    pub fn with_if(self, holds: bool, conversion: Conversion) -> Self {
        Self { conversions: self.conversions | u16::from(holds) << conversion as u16, ..self }
    }

    /// Adds the conversion, or removes it if it is there.
    pub fn toggled(self, conversion: Conversion) -> Self {
        Self { conversions: self.conversions ^ 1 << conversion as u16, ..self }
    }

    pub fn at(self, index: usize) -> Self {
        Self { index, ..self }
    }

    /// The same member of another light, with the same conversions. `None` if that kind of light has no such member.
    pub fn of_another_light(self, kind: LightKind, index: usize) -> Option<Self> {
        let plain = self.spelt_out();
        let member = match names::light_member(plain.name())?.1 {
            "Radiance" | "Intensity" if kind == LightKind::Directional => "Radiance",
            "Radiance" => "Intensity",
            member => member,
        };
        let standard = names::source(&format!("{}{member}", names::LIGHT_PREFIXES[kind as usize]))?;
        Some(Self { standard, index, ..plain })
    }

    /// The same value under its light's name: `pointLightPos.eye` for `uLightPosView`.
    pub fn spelt_out(self) -> Self {
        let other = Self::named(match self.name() {
            "uLightPosView" => "pointLightPos.eye",
            "uLight" => "dirLightDir.unit.reversed",
            "diffuseProduct" => "pointLightDiffuseProduct",
            "specularProduct" => "pointLightSpecularProduct",
            _ => return self,
        });
        Self { standard: other.standard, conversions: self.conversions ^ other.conversions, ..self }
    }

    pub fn at_most(self, most: usize) -> Self {
        Self { most, ..self }
    }

    /// Replaces a normal matrix with the matrix that transforms positions to the same space.
    #[cfg(feature = "cli")]
    pub fn for_positions(self) -> Self {
        match self.name() {
            "eyeNormalMatrix" => Self::named("modelViewMatrix"),
            "worldNormalMatrix" => Self::named("worldMatrix"),
            _ => self,
        }
    }

    pub fn has(self, conversion: Conversion) -> bool {
        self.conversions >> conversion as u16 & 1 == 1
    }

    pub fn has_conversions(self) -> bool {
        self.conversions != 0 || self.divisor != 1.0
    }

    /// Whether it is the standard value itself, with no index, limit or conversion.
    pub fn is_plain(self) -> bool {
        self == self.standard.into()
    }

    /// For a direction: whether it points toward its light or toward the camera, and not away.
    pub fn points_at_its_origin(self) -> bool {
        self.has(Conversion::Reversed) != (self.name() == "uLight" || self.name().ends_with("HalfVector"))
    }

    pub fn shape(self) -> ValueKind {
        match self.standard.shape {
            _ if self.has(Conversion::Image) => ValueKind::Texture,
            _ if self.has(Conversion::Mean) => ValueKind::Scalar,
            shape => shape,
        }
    }

    /// The kind of light that it belongs to.
    pub fn light(self) -> Option<LightKind> {
        match self.name() {
            "uLight" => Some(LightKind::Directional),
            "lightPos" | "uLightPosView" | "diffuseProduct" | "specularProduct" => Some(LightKind::Point),
            name => names::light_member(name).map(|(kind, _)| kind),
        }
    }

    /// Its name, followed by its meaning if it has no conversions.
    pub fn describe(self) -> String {
        if self.has_conversions() { self.to_string() } else { format!("{self}: {}", self.standard.meaning) }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        if self.index > 0 && self.light().is_some() {
            write!(f, "[{}]", self.index)?;
        }
        CONVERSIONS
            .iter()
            .filter(|(conversion, ..)| self.has(*conversion))
            .try_for_each(|(_, name, _)| write!(f, ".{name}"))?;
        if self.divisor == 1.0 { Ok(()) } else { write!(f, "/{}", self.divisor) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn a_printed_source_parses_back(row in 0..200_usize, index in 0..3_usize, bits in 0..2048_u16) {
            let all: Vec<Standard> = names::sources().filter(|standard| !standard.name.contains('[')).collect();
            let mut source = Source::from(all[row % all.len()]);
            for (conversion, _, shapes) in CONVERSIONS {
                source = source.with_if(
                    bits >> conversion as u16 & 1 == 1 && shapes.contains(&source.standard.shape),
                    conversion,
                );
            }
            source.index = if source.light().is_some() { index } else { 0 };
            if source.standard.shape == ValueKind::Color {
                source.divisor = f32::from(bits % 7 + 1) / 2.0;
            }
            prop_assert_eq!(Source::parse(&source.to_string()), Some(source));
        }
    }

    #[test]
    fn a_conversion_or_index_that_does_not_apply_is_rejected() {
        for text in [
            "Kd.eye",
            "MVP.reversed",
            "Kd[1]",
            "pointLightPos[x]",
            "pointLightPos.",
            "MVP/2",
            "Kd/0",
            "Kd/",
            ".eye",
            "",
        ] {
            assert_eq!(Source::parse(text), None, "{text}");
        }
    }
}
