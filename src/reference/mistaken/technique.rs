//! The later exercises, each of which is one formula under the directional light, right and wrong.

use glm::{DMat3, DVec3, vec2};

use super::Slip::*;
use super::{Code, Setting, Slips, Step, Surface, Term};
use crate::reference::lighting::{Material, mirror};
use crate::scene::{Named, UniformValue};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Technique {
    Toon,
    Gooch,
    Texture,
    NormalMap,
    Reflection,
}

impl Named for Technique {
    const NAMES: &'static [(&'static str, Self)] = &[
        ("toon", Self::Toon),
        ("gooch", Self::Gooch),
        ("texture", Self::Texture),
        ("normal_map", Self::NormalMap),
        ("reflection", Self::Reflection),
    ];
}

impl Technique {
    /// Each right variant, as the slip that makes it and its name.
    pub fn variants(self) -> Vec<(Slips, &'static str)> {
        match self {
            Self::Gooch => vec![
                (Slips::default(), "blend by (1 + N·L) / 2"),
                (Slips::of(&[BlendClamped]), "blend by max(0, N·L)"),
            ],
            _ => vec![(Slips::default(), "")],
        }
    }

    /// The colour at `weights` on `surface`.
    pub fn color(self, code: &Code, setting: &Setting, surface: &Surface, weights: DVec3) -> DVec3 {
        let slips = code.slips[0];
        let material = Material::of(&surface.fragment.material);
        let Some(lamp) = setting.lamps.first() else { return DVec3::zeros() };
        let step = Step {
            term: Term::Diffuse,
            slips,
            form: &code.form,
            lamp,
            view: &setting.view,
            surface,
            ns: material.ns,
        };
        let at_corners = |value: &dyn Fn(DVec3) -> DVec3| {
            DMat3::from_columns(&[DVec3::x(), DVec3::y(), DVec3::z()].map(value)) * weights
        };
        if slips.has(OtherStage) && self != Self::Texture {
            let code = Code { slips: [slips.without(OtherStage); 2], ..*code };
            return at_corners(&|corner| self.color(&code, setting, surface, corner));
        }
        let p = surface.positions(slips) * weights;
        let (n, l) = (surface.normal(slips, code.form.unit_vertex_normals, weights), step.l(p));
        let lit = |ka: DVec3, kd: DVec3, n: DVec3| {
            ka.component_mul(&setting.ambient) + lamp.color.component_mul(&kd) * n.dot(&l).max(0.0)
        };
        let texel = |map: &Option<_>, weights: DVec3| {
            let uv = surface.fragment.tex_coords * weights;
            let uv = slips.pick(&[(VFlipped, vec2(uv.x, 1.0 - uv.y)), (UvSwapped, uv.yx())], uv);
            let steps = surface.fragment.steps.map(|step| surface.fragment.tex_coords * step);
            map.as_deref()
                .map_or(DVec3::repeat(1.0), |texture| setting.samplers.trilinear(texture, uv, steps))
        };

        match self {
            Self::Toon | Self::Gooch | Self::Reflection if slips.has(Absent) => material.kd,
            Self::Texture | Self::NormalMap if slips.has(Absent) => lit(material.ka, material.kd, n),
            Self::Toon => {
                material.kd
                    * if n.dot(&l) > 0.95 && !slips.has(BandOrder) {
                        1.0
                    } else if n.dot(&l) > 0.5 {
                        0.6
                    } else {
                        0.2
                    }
            }
            Self::Gooch => {
                let color = |name: &str| match setting.scene.uniforms.get(name) {
                    Some(UniformValue::Numbers(rgb)) if rgb.len() == 3 => glm::make_vec3(rgb).cast(),
                    _ => DVec3::zeros(),
                };
                let t = slips.pick(
                    &[(BlendSigned, n.dot(&l)), (BlendClamped, n.dot(&l).max(0.0))],
                    (1.0 + n.dot(&l)) / 2.0,
                );
                color("coolColor").lerp(&color("warmColor"), slips.pick(&[(ColorsSwapped, 1.0 - t)], t))
            }
            Self::Texture => {
                let map = &surface.fragment.material.map_kd;
                let kd = if slips.has(OtherStage) {
                    at_corners(&|corner| texel(map, corner))
                } else {
                    texel(map, weights)
                };
                let kd = slips.pick(&[(WithKd, kd.component_mul(&material.kd))], kd);
                slips.pick(&[(Unlit, kd)], lit(slips.pick(&[(WithKa, kd)], material.ka), kd, n))
            }
            Self::NormalMap => {
                let stored = texel(&surface.fragment.material.map_normal, weights);
                let local = slips.pick(&[(NotUnpacked, stored)], (stored * 2.0).add_scalar(-1.0));
                let (t, hand) = surface.tangent(weights);
                let hand = slips.pick(&[(HandIgnored, 1.0)], hand) * slips.pick(&[(HandReversed, -1.0)], 1.0);
                let frame = DMat3::from_columns(&[t, n.cross(&t) * hand, n]);
                let bent = slips
                    .pick(&[(FrameIgnored, local), (FrameTransposed, frame.tr_mul(&local))], frame * local);
                lit(material.ka, material.kd, if slips.has(NormalRaw) { bent } else { bent.normalize() })
            }
            Self::Reflection => {
                let r = slips.pick(
                    &[(LookUpNormal, n), (MirrorReversed, -mirror(step.v(p), n))],
                    mirror(step.v(p), n),
                );
                let sky = &setting.scene.environment().sharp;
                if setting.leaves_out_seams && sky.is_at_seam(&r.cast()) {
                    DVec3::repeat(f64::NAN)
                } else {
                    sky.sample(&r.cast()).cast()
                }
            }
        }
    }
}
