//! Deciding what feeds each uniform and attribute of a linked program.

use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};

use super::names::{self, Standard};
use crate::diagnostic::{Diagnostic, Place};
use crate::error::Result;
use crate::gl::{ActiveUniform, Attribute, GlslType, Location, Program};
use crate::glsl::{Param, ShaderSource, StageSource, student_name};
use crate::load::Loader;
use crate::scene::UniformValue;

/// The space in which a shader is taken to do its lighting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    World,
    /// With the name of the uniform that shows it.
    Eye(String),
}

impl Space {
    /// The course feeds `normalMatrix` in eye space in one assignment and in world space in the
    /// next, so the shader's own text has to tell. Shaders that use the bare name `view` come from
    /// a course that lights in world space.
    fn of(source: &ShaderSource, binds: &Binds<'_>) -> Self {
        let shows_eye_space = |name: &&str| {
            let name = binds.get(name).map_or(*name, |(source, ..)| source);
            names::key(name) != "view"
                && names::uniform(name).is_some_and(|s| matches!(s.name, "viewMatrix" | "modelViewMatrix"))
        };
        // A `#define` that switches some lines off must not change what `normalMatrix` means.
        let switched_off = source.own_stages().iter().flat_map(|stage| stage.uniform_words());
        let mut declared = source.uniforms().map(|declaration| declaration.own_name()).chain(switched_off);
        declared.find(shows_eye_space).map_or(Self::World, |name| Self::Eye(name.to_owned()))
    }
}

/// Why a uniform or attribute gets what it gets.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reason {
    /// By its name, standard or another course's.
    Name,
    /// `--bind` or `[bind]`
    Bind,
    /// `#pragma shadelab bind`
    Pragma,
    /// An attribute's `layout(location = N)`.
    Location,
    /// `float Ka`, `Kd` or `Ks`, which is 1.
    Weight,
    /// `#pragma shadelab param`
    Param(Param),
    /// It has a standard name, but a type that cannot hold that value.
    WrongType(Standard),
    Unknown,
}

/// One uniform that the program reads.
#[derive(Debug)]
pub(crate) struct Feed {
    /// As the student wrote it.
    pub name: String,
    pub kind: GlslType,
    pub(super) location: Option<Location>,
    /// The texture unit that is this sampler's own.
    pub(super) unit: u32,
    /// What is uploaded to it, with the shader's space already taken into account.
    pub source: Option<Standard>,
    /// Whether the shader's space decided `source`.
    pub(super) by_space: bool,
    pub reason: Reason,
    /// What it holds if nothing is uploaded.
    pub initial: Option<UniformValue>,
    /// Whether a typed program has asked for its location, and so sets it.
    pub(super) claimed: Cell<bool>,
    /// Whether the driver has dropped it, because it changes nothing in the picture.
    pub(super) is_idle: bool,
}

/// One attribute that the program reads.
#[derive(Debug)]
pub(super) struct AttributeFeed {
    pub name: String,
    pub kind: GlslType,
    pub location: u32,
    pub source: Option<Attribute>,
    pub reason: Reason,
}

/// From a name in the shader to the name of its source, why, and where that is written.
type Binds<'a> = BTreeMap<&'a str, (&'a str, Reason, Option<Place>)>;

pub(super) struct Feeds {
    pub space: Space,
    pub uniforms: Vec<Feed>,
    pub attributes: Vec<AttributeFeed>,
    /// Those that are declared, and that the driver has dropped. A trace still shows what comes of them.
    pub idle_uniforms: Vec<Feed>,
    pub idle_attributes: Vec<AttributeFeed>,
}

/// The user's binds and the shader's own.
fn binds<'a>(source: &'a ShaderSource, user_binds: &'a BTreeMap<String, String>) -> Binds<'a> {
    let pragmas = source
        .pragmas
        .binds
        .iter()
        .map(|(name, (from, place))| (&**name, (&**from, Reason::Pragma, place.clone())));
    pragmas.chain(user_binds.iter().map(|(name, from)| (&**name, (&**from, Reason::Bind, None)))).collect()
}

impl Feeds {
    /// From the text alone, as if the driver had dropped everything.
    pub fn declared(
        source: &ShaderSource,
        user_binds: &BTreeMap<String, String>,
    ) -> Result<Self, Diagnostic> {
        let binds = binds(source, user_binds);
        for (from, _, place) in binds.values() {
            names::check_source(from).map_err(|error| error.at(place.clone()))?;
        }
        let (space, mut idle_uniforms) = (Space::of(source, &binds), Vec::new());
        for leaf in source.stages.iter().flat_map(StageSource::uniform_leaves) {
            let uniform = ActiveUniform { kind: GlslType::of(&leaf.ty), name: leaf.name, location: None };
            if let Ok(feed) = uniform_feed(uniform, 0, source, &binds, &space) {
                let initial = (feed.reason == Reason::Weight).then(|| UniformValue::Numbers(vec![1.0]));
                idle_uniforms.push(Feed { is_idle: true, initial, ..feed });
            }
        }
        let inputs = source
            .attributes()
            .map(|input| (input.name.clone(), GlslType::of(&input.ty), input.location.unwrap_or(u32::MAX)));
        let idle_attributes = inputs.filter_map(|input| attribute_feed(input, source, &binds).ok()).collect();
        Ok(Self { space, uniforms: Vec::new(), attributes: Vec::new(), idle_uniforms, idle_attributes })
    }

    pub fn resolve(
        program: &Program,
        active: Vec<ActiveUniform>,
        source: &ShaderSource,
        user_binds: &BTreeMap<String, String>,
        loader: &mut Loader,
    ) -> Result<Self> {
        let Self { space, mut idle_uniforms, idle_attributes, .. } = Self::declared(source, user_binds)?;
        let is_active: HashSet<&str> = active.iter().map(|uniform| student_name(&uniform.name)).collect();
        idle_uniforms.retain(|feed| !is_active.contains(&*feed.name));

        let (binds, mut uniforms, mut units) = (binds(source, user_binds), Vec::new(), 0..);
        for active in active {
            let unit = if active.kind.is_sampler() { units.next().unwrap_or(0) } else { 0 };
            let mut feed = uniform_feed(active, unit, source, &binds, &space)?;
            feed.initial = match (&feed.reason, feed.location) {
                (Reason::Weight, _) => Some(UniformValue::Numbers(vec![1.0])),
                (Reason::Param(Param::Texture(name)), _) => Some(
                    loader
                        .image_value(name)
                        .map_err(|error| error.at(source.pragmas.params[&feed.name].1.clone()))?,
                ),
                (_, Some(location)) if !feed.kind.is_sampler() => {
                    Some(UniformValue::Numbers(program.value(&location)))
                }
                _ => None,
            };
            uniforms.push(feed);
        }
        // Drivers list them in any order; the student's is the one to show.
        let order: Vec<&str> = source.uniforms().map(|declaration| declaration.own_name()).collect();
        uniforms.sort_by_cached_key(|feed| order.iter().position(|name| *name == feed.variable()));

        let attributes =
            program.attributes().into_iter().map(|active| attribute_feed(active, source, &binds));
        Ok(Self {
            space,
            uniforms,
            attributes: attributes.collect::<Result<_, _>>()?,
            idle_uniforms,
            idle_attributes,
        })
    }
}

impl Feed {
    /// Whether it is the shader's own setting: neither the framework nor a typed program sets it.
    pub fn is_own(&self) -> bool {
        self.source.is_none() && !self.claimed.get() && self.location.is_some()
    }

    /// The variable that this is, or is a member or element of.
    pub fn variable(&self) -> &str {
        variable_of(&self.name)
    }

    /// The value that the user gives it, or gives the array that it is an element of.
    pub fn user_numbers<'a>(&self, values: &'a BTreeMap<String, UniformValue>) -> Option<&'a [f32]> {
        user_numbers(&self.name, self.kind, values)
    }
}

pub(super) fn user_numbers<'a>(
    name: &str,
    kind: GlslType,
    values: &'a BTreeMap<String, UniformValue>,
) -> Option<&'a [f32]> {
    if let Some(UniformValue::Numbers(numbers)) = values.get(name) {
        return Some(numbers);
    }
    let (array, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    let UniformValue::Numbers(numbers) = values.get(array)? else { return None };
    numbers.chunks(kind.components().max(1)).nth(index.parse().ok()?)
}

/// `lights` of `lights[0].color`.
pub(crate) fn variable_of(name: &str) -> &str {
    name.split(['.', '[']).next().unwrap_or(name)
}

fn uniform_feed(
    active: ActiveUniform,
    unit: u32,
    source: &ShaderSource,
    binds: &Binds<'_>,
    space: &Space,
) -> Result<Feed, Diagnostic> {
    let ActiveUniform { name, location, kind } = active;
    let name = student_name(&name).to_owned();
    let (standard, reason) = if let Some((from, reason, place)) = binds.get(&*name) {
        let standard =
            names::uniform(from).filter(|standard| standard.shape.fits(kind)).ok_or_else(|| {
                let takes = names::uniform(from).map_or("an attribute", |standard| standard.shape.types());
                let error = Diagnostic::error(format!(
                    "`{name}` is {kind}, so it cannot be fed from `{from}`, which is {takes}"
                ));
                error
                    .at(place.clone())
                    .at(source.place_of(&name))
                    .help("change its type, or bind it to something else")
            })?;
        (Some(standard), reason.clone())
    } else if let Some((param, _)) = source.pragmas.params.get(variable_of(&name)) {
        (None, Reason::Param(param.clone()))
    } else {
        let is_in_block = source
            .uniforms()
            .any(|uniform| uniform.block.is_some() && uniform.own_name() == variable_of(&name));
        match names::uniform(&name).filter(|_| !is_in_block) {
            Some(standard) if standard.shape.fits(kind) => (Some(standard), Reason::Name),
            Some(_)
                if kind == GlslType::Float(1)
                    && names::WEIGHTS.iter().any(|w| names::key(w) == names::key(&name)) =>
            {
                (None, Reason::Weight)
            }
            Some(standard) => (None, Reason::WrongType(standard)),
            None => (None, Reason::Unknown),
        }
    };
    let row =
        names::BY_SPACE.iter().find(|(either, ..)| standard.is_some_and(|standard| standard.name == *either));
    let source = row
        .map_or(standard, |(_, eye, world)| names::uniform(if *space == Space::World { world } else { eye }));
    Ok(Feed {
        name,
        kind,
        location,
        unit,
        source,
        by_space: row.is_some(),
        reason,
        initial: None,
        claimed: Cell::new(false),
        is_idle: false,
    })
}

fn attribute_feed(
    (name, kind, location): (String, GlslType, u32),
    source: &ShaderSource,
    binds: &Binds<'_>,
) -> Result<AttributeFeed, Diagnostic> {
    // Only a location in the text says anything; the linker hands out the others as it likes.
    let placed =
        source.attributes().any(|declaration| declaration.name == name && declaration.location.is_some());
    let name = student_name(&name).to_owned();
    let (attribute, reason) = if let Some((from, reason, place)) = binds.get(&*name) {
        let error = || {
            Diagnostic::error(format!("`{name}` is an attribute, and `{from}` is not"))
                .suggest(from, &names::attribute_names())
        };
        (
            Some(names::attribute(from).ok_or_else(|| error().at(place.clone()).at(source.place_of(&name)))?),
            reason.clone(),
        )
    } else if let Some(attribute) = names::attribute(&name) {
        (Some(attribute), Reason::Name)
    } else {
        let attribute =
            names::ATTRIBUTES.get(location as usize).filter(|_| placed).map(|(attribute, _)| *attribute);
        (attribute, if attribute.is_some() { Reason::Location } else { Reason::Unknown })
    };
    if attribute.is_some() && !matches!(kind, GlslType::Float(_)) {
        let error = Diagnostic::error(format!("the attribute `{name}` is {kind}, but vertices hold floats"));
        return Err(error.at(source.place_of(&name)).help("declare it vec2, vec3 or vec4"));
    }
    Ok(AttributeFeed { name, kind, location, source: attribute, reason })
}
