//! A program's uniforms and attributes, and the types that they can have.

use std::fmt;

use super::types::{Scalar, Type};

/// The type of a uniform or an attribute. The number is its components, or a matrix's columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GlslType {
    Float(usize),
    Int(usize),
    Uint(usize),
    Bool(usize),
    /// A square matrix.
    Matrix(usize),
    /// A matrix that is not square. The framework cannot set one.
    OtherMatrix,
    Sampler2D,
    SamplerCube,
    /// Any other sampler.
    OtherSampler,
}

impl GlslType {
    /// Converts a type of the syntax tree that is neither a struct nor an array.
    pub fn of(ty: &Type) -> Self {
        match *ty {
            Type::Vector(Scalar::Float, n) => Self::Float(n),
            Type::Vector(Scalar::Int, n) => Self::Int(n),
            Type::Vector(Scalar::Uint, n) => Self::Uint(n),
            Type::Vector(Scalar::Bool, n) => Self::Bool(n),
            Type::Matrix { columns, rows } if columns == rows => Self::Matrix(rows),
            Type::Sampler(ref name) if &**name == "sampler2D" => Self::Sampler2D,
            Type::Sampler(ref name) if &**name == "samplerCube" => Self::SamplerCube,
            Type::Sampler(_) => Self::OtherSampler,
            _ => Self::OtherMatrix,
        }
    }

    /// How many components a value has. A sampler has none.
    pub fn components(self) -> usize {
        match self {
            Self::Float(n) | Self::Int(n) | Self::Uint(n) | Self::Bool(n) => n,
            Self::Matrix(n) => n * n,
            _ => 0,
        }
    }

    /// `value`, converted to this type. One number fills a vector; otherwise `padding` fills any missing
    /// components.
    pub fn convert(self, value: &[f32], padding: f32) -> [f32; 16] {
        let mut numbers = [padding; 16];
        match (self, value) {
            (Self::Matrix(size), _) => {
                // A larger matrix gives its upper left part, and a smaller one is extended with the identity.
                let given = value.len().isqrt();
                for (column, row) in (0..size).flat_map(|column| (0..size).map(move |row| (column, row))) {
                    let identity = f32::from(column == row);
                    numbers[column * size + row] =
                        if column.max(row) < given { value[column * given + row] } else { identity };
                }
            }
            (_, &[one]) => numbers.fill(one),
            _ => numbers.iter_mut().zip(value).for_each(|(number, given)| *number = *given),
        }
        numbers
    }

    pub fn is_sampler(self) -> bool {
        matches!(self, Self::Sampler2D | Self::SamplerCube | Self::OtherSampler)
    }
}

impl fmt::Display for GlslType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Float(1) => f.write_str("float"),
            Self::Int(1) => f.write_str("int"),
            Self::Uint(1) => f.write_str("uint"),
            Self::Bool(1) => f.write_str("bool"),
            Self::Float(n) => write!(f, "vec{n}"),
            Self::Int(n) => write!(f, "ivec{n}"),
            Self::Uint(n) => write!(f, "uvec{n}"),
            Self::Bool(n) => write!(f, "bvec{n}"),
            Self::Matrix(n) => write!(f, "mat{n}"),
            Self::OtherMatrix => f.write_str("matrix"),
            Self::Sampler2D => f.write_str("sampler2D"),
            Self::SamplerCube => f.write_str("samplerCube"),
            Self::OtherSampler => f.write_str("sampler"),
        }
    }
}

/// A uniform that a linked program reads, as the driver lists it.
#[derive(Clone)]
pub(crate) struct ActiveUniform {
    pub name: String,
    pub kind: GlslType,
    /// An index into the program's uniform locations. `None` if the driver has optimised the uniform away.
    pub slot: Option<usize>,
    /// Its value straight after linking. `None` for a sampler.
    pub initial: Option<Vec<f64>>,
}

/// An attribute that a linked program reads, as the driver lists it.
pub(crate) struct ActiveAttribute {
    pub name: String,
    pub kind: GlslType,
    pub location: u32,
    /// As for a uniform. It is used if the attribute gets one value, and no array.
    pub slot: Option<usize>,
}
