//! The lighting model as a student might write it: each mistake is a switch.
//!
//! With every switch off it gives what [`lighting`](super::lighting) does. It follows a shader step
//! by step, on the numbers that the shader would have, so that switches combine as slips do.

mod cone;
mod surface;
mod suspects;
mod technique;

use glm::DVec3;

use self::Slip::*;
pub(crate) use self::surface::Surface;
pub(crate) use self::suspects::{Suspect, ambient_suspects, light_suspects, technique_suspects};
pub(crate) use self::technique::Technique;
use super::lighting::{Form, Lamp, Material, mirror};
use super::sampler::Samplers;
use super::view::View;
use crate::scene::{Frame, LightKind, Scene, Specular};

/// One step of a shader, done another way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Slip {
    /// The term is black.
    Absent,

    // Which space each quantity is in. With none of these it is world space. The first five
    // together are eye space, which is just as right.
    NormalInEye, PositionInEye, LightInEye, AxisInEye, ViewerAtOrigin, NormalInObject, PositionInObject,
    // The wrong w, on the way to eye space. The directional light's may be negated first.
    LightW, LightWAfterNegating, AxisW,

    // What the normal is multiplied by, and whether it ends up of unit length.
    NormalByModelMatrix, NormalW, NormalByInverse, NormalByTranspose, NormalRaw, NormalAsVec4,

    // The other vectors.
    LightReversed, LightRaw,
    ViewReversed, ViewRaw, ViewConstant, ViewFromOrigin,
    MirrorReversed, MirrorNormalized, HalfSum, HalfMean,

    // The power of the distance, in place of 2.
    Distance0, Distance1, Distance4, DistanceMultiplied,
    DiffuseSigned, DiffuseAbsolute,

    // What the term is multiplied by.
    WithKa, WithKd, WithKs, NoCoefficient, NoColor, Twice, Thrice,
    DirectionalColor, PointColor, SpotColor,

    // Where in the pipeline it is done: all of it, or one step of it.
    OtherStage, LightAtVertex, ViewAtVertex, HalfAtVertex, NotRenormalized, DistanceAtVertex, AttenuationAtVertex, ConeAtVertex,

    // The cone: see `cone`.
    NoCone, AxisReversed, AxisRaw, RayRaw, NanIsDark, NanIsFull,
    DegreesAsRadians, RadiansTwice, DegreesAsCosines, RadiansAsCosines, HalfAngles, AnglesSwapped,
    InnerTestFirst, OuterTestFirst, HardAtOuter, HardAtInner, HardInMiddle,
    NoUpperClamp, NoLowerClamp, RampReversed, RampFromAxis, RampSquared, AnyRamp,

    // The later exercises: see `technique`.
    BandOrder, BlendClamped, BlendSigned, ColorsSwapped, VFlipped, UvSwapped, Unlit,
    NotUnpacked, HandIgnored, HandReversed, FrameIgnored, FrameTransposed, LookUpNormal,
}

/// A set of slips.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slips(u128);

impl Slips {
    pub fn of(slips: &[Slip]) -> Self {
        Self(slips.iter().fold(0, |bits, &slip| bits | 1 << slip as u32))
    }

    pub fn has(self, slip: Slip) -> bool {
        self.0 >> slip as u32 & 1 == 1
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn without(self, slip: Slip) -> Self {
        Self(self.0 & !(1 << slip as u32))
    }

    /// The value that goes with the first of these slips that is in the set.
    fn pick<T: Copy>(self, choices: &[(Slip, T)], otherwise: T) -> T {
        choices.iter().find(|(slip, _)| self.has(*slip)).map_or(otherwise, |(_, value)| *value)
    }
}

/// The two terms of a light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Diffuse,
    Specular,
}

impl Term {
    pub const BOTH: [Self; 2] = [Self::Diffuse, Self::Specular];
}

/// What a shader is fed, apart from the surface.
pub(crate) struct Setting {
    pub scene: Scene,
    samplers: Samplers,
    pub view: View,
    pub ambient: DVec3,
    /// At most one of each kind.
    pub lamps: Vec<Lamp>,
    /// Whether the light is meant to be summed at the vertices.
    pub per_vertex: bool,
    /// Drivers differ where the faces of a cube map meet. With this, any colour fits there.
    pub leaves_out_seams: bool,
}

impl Setting {
    pub fn new(scene: Scene, frame: &Frame, per_vertex: bool) -> Self {
        let (view, lamps) = (View::new(&scene.camera, frame), Lamp::all(&scene, frame.time).collect());
        Self {
            view,
            ambient: scene.ambient.cast(),
            lamps,
            per_vertex,
            leaves_out_seams: false,
            samplers: Samplers::default(),
            scene,
        }
    }
}

/// One light's code: a right form, and the slips in its diffuse and its specular term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Code {
    pub form: Form,
    pub slips: [Slips; 2],
}

/// The coefficient that stands where `right` should.
fn coefficient(slips: Slips, material: &Material, right: DVec3) -> DVec3 {
    slips.pick(
        &[
            (WithKa, material.ka),
            (WithKd, material.kd),
            (WithKs, material.ks),
            (NoCoefficient, DVec3::repeat(1.0)),
        ],
        right,
    )
}

/// The ambient term.
pub(crate) fn ambient(slips: Slips, setting: &Setting, material: &Material) -> DVec3 {
    let light = slips.pick(&[(NoColor, DVec3::repeat(1.0))], setting.ambient);
    coefficient(slips, material, material.ka).component_mul(&light)
        * slips.pick(&[(Absent, 0.0), (Twice, 2.0), (Thrice, 3.0)], 1.0)
}

impl Code {
    pub fn right(form: Form) -> Self {
        Self { form, slips: Default::default() }
    }

    pub fn with(self, slips: [Slips; 2]) -> Self {
        Self { slips: [0, 1].map(|term| self.slips[term].and(slips[term])), ..self }
    }

    /// One term of `lamp`, at `weights` on `surface`. NaN stands for any value.
    pub fn term(
        &self,
        term: Term,
        lamp: &Lamp,
        setting: &Setting,
        surface: &Surface,
        material: &Material,
        weights: DVec3,
    ) -> DVec3 {
        let slips = self.slips[term as usize];
        let source = slips.pick(
            &[
                (DirectionalColor, LightKind::Directional),
                (PointColor, LightKind::Point),
                (SpotColor, LightKind::Spot),
            ],
            lamp.kind,
        );
        let color = setting
            .lamps
            .iter()
            .find(|other| other.kind == source)
            .map_or(DVec3::zeros(), |source| source.color);
        let color =
            coefficient(slips, material, if term == Term::Diffuse { material.kd } else { material.ks })
                .component_mul(&color);
        if slips.has(Absent) || color == DVec3::zeros() {
            return DVec3::zeros();
        }
        let step =
            Step { term, slips, form: &self.form, lamp, view: &setting.view, surface, ns: material.ns };
        let share = match setting.per_vertex != slips.has(OtherStage) {
            true => weights
                .dot(&DVec3::from([DVec3::x(), DVec3::y(), DVec3::z()].map(|corner| step.share(corner)))),
            false => step.share(weights),
        };
        color * share
    }
}

/// One term of one light on one triangle.
struct Step<'a> {
    term: Term,
    slips: Slips,
    form: &'a Form,
    lamp: &'a Lamp,
    view: &'a View,
    surface: &'a Surface,
    ns: f64,
}

impl Step<'_> {
    /// A world-space point (w = 1) or direction (w = 0), in eye space if `slip` is on.
    fn in_space(&self, slip: Slip, vector: DVec3, w: f64) -> DVec3 {
        if self.slips.has(slip) { (self.view.world_to_eye * vector.push(w)).xyz() } else { vector }
    }

    /// From `p` to the light, of any length.
    fn to_light(&self, p: DVec3) -> DVec3 {
        let wrong_w = self.slips.has(LightW);
        match self.lamp.kind {
            LightKind::Directional if self.slips.has(LightWAfterNegating) => {
                self.in_space(LightInEye, -self.lamp.direction, 1.0)
            }
            LightKind::Directional => -self.in_space(LightInEye, self.lamp.direction, f64::from(wrong_w)),
            _ => self.in_space(LightInEye, self.lamp.position, f64::from(!wrong_w)) - p,
        }
    }

    fn l(&self, p: DVec3) -> DVec3 {
        let l = if self.slips.has(LightRaw) { self.to_light(p) } else { self.to_light(p).normalize() };
        if self.slips.has(LightReversed) { -l } else { l }
    }

    fn v(&self, p: DVec3) -> DVec3 {
        let viewer = self.slips.pick(&[(ViewerAtOrigin, DVec3::zeros())], self.view.eye);
        let v = self.slips.pick(&[(ViewConstant, DVec3::z()), (ViewFromOrigin, self.view.eye)], viewer - p);
        let v = if self.slips.has(ViewRaw) { v } else { v.normalize() };
        if self.slips.has(ViewReversed) { -v } else { v }
    }

    /// The scalar part of the term, in a stage that runs at `weights`.
    fn share(&self, weights: DVec3) -> f64 {
        let slips = self.slips;
        let corners = self.surface.positions(slips);
        let p = corners * weights;
        // A value of the position: worked out here, or if `slip` is on, at the corners and then blended.
        let number = |slip: Slip, of: &dyn Fn(DVec3) -> f64| match slips.has(slip) {
            true => (0..3).map(|i| weights[i] * of(corners.column(i).into())).sum(),
            false => of(p),
        };
        let vector = |slip: Slip, of: &dyn Fn(DVec3) -> DVec3| {
            if !slips.has(slip) {
                return of(p);
            }
            let blended: DVec3 = (0..3).map(|i| of(corners.column(i).into()) * weights[i]).sum();
            if slips.has(NotRenormalized) { blended } else { blended.normalize() }
        };

        let n = self.surface.normal(slips, self.form.unit_vertex_normals, weights);
        let l = vector(LightAtVertex, &|p| self.l(p));
        let n_dot_l = n.dot(&l);
        let reflected = match self.term {
            Term::Diffuse => {
                slips.pick(&[(DiffuseSigned, n_dot_l), (DiffuseAbsolute, n_dot_l.abs())], n_dot_l.max(0.0))
            }
            Term::Specular if self.form.cut_highlight && n_dot_l <= 0.0 => 0.0,
            Term::Specular => {
                let v = vector(ViewAtVertex, &|p| self.v(p));
                let s = match self.form.highlight {
                    Specular::Blinn if slips.has(HalfAtVertex) => {
                        n.dot(&vector(HalfAtVertex, &|p| (self.l(p) + self.v(p)).normalize()))
                    }
                    Specular::Blinn => {
                        n.dot(&(l + v)) / slips.pick(&[(HalfSum, 1.0), (HalfMean, 2.0)], (l + v).norm())
                    }
                    Specular::Phong => {
                        let r =
                            if slips.has(MirrorNormalized) { mirror(l, n).normalize() } else { mirror(l, n) };
                        r.dot(&v) * slips.pick(&[(MirrorReversed, -1.0)], 1.0)
                    }
                };
                s.max(0.0).powf(self.ns)
            }
        };
        if self.lamp.kind == LightKind::Directional {
            return reflected;
        }

        let power =
            slips.pick(&[(Distance0, 0), (Distance1, -1), (Distance4, -4), (DistanceMultiplied, 2)], -2);
        let attenuation = match slips.has(AttenuationAtVertex) {
            true => number(AttenuationAtVertex, &|p| self.to_light(p).norm().powi(power)),
            false => number(DistanceAtVertex, &|p| self.to_light(p).norm()).powi(power),
        };
        if self.lamp.kind == LightKind::Point {
            return reflected * attenuation;
        }

        let axis = self.in_space(AxisInEye, self.lamp.direction, f64::from(slips.has(AxisW)));
        let axis = if slips.has(AxisRaw) { axis } else { axis.normalize() }
            * slips.pick(&[(AxisReversed, -1.0)], 1.0);
        let ray =
            |p: DVec3| if slips.has(RayRaw) { -self.to_light(p) } else { -self.to_light(p).normalize() };
        let falloff = |ray: DVec3| cone::falloff(slips, self.form.falloff, self.lamp.cone, ray.dot(&axis));
        reflected
            * attenuation
            * if slips.has(ConeAtVertex) {
                number(ConeAtVertex, &|p| falloff(ray(p)))
            } else {
                falloff(vector(LightAtVertex, &ray))
            }
    }
}
