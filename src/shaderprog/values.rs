//! Computes the value of a source for one draw call, from the source's name. This supplies the uniforms that
//! no typed program has a field for, such as those named as in other courses. `tests.rs` checks that the
//! typed programs upload the same values.

use std::sync::Arc;

use glm::{Mat4, Vec3, vec2, vec3};

use super::DrawCall;
use crate::gl::{UniformData, Value};
use crate::glsl::binding::names::{self, ValueKind};
use crate::glsl::binding::{Conversion, Source};
use crate::scene::{BackFaces, ImageTexture, LightKind, PlacedLight, SampledImage, Specular};

fn of(value: impl UniformData) -> Value {
    let (mut numbers, mut count) = ([0.0; 16], 0);
    value.with_numbers(|components| {
        count = components.len();
        numbers[..count].copy_from_slice(components);
    });
    Value::Numbers(numbers, count)
}

fn texture_or_color(texture: &Option<Arc<ImageTexture>>, color: Vec3) -> Value {
    Value::Image(texture.clone().map_or(SampledImage::Solid(color), SampledImage::Texture))
}

impl DrawCall<'_> {
    /// The value of a source, with its conversions applied.
    pub(crate) fn value(&self, source: Source) -> Value {
        let value = match names::light_member(source.name()) {
            Some((kind, member)) => self.light_value(kind, member, source),
            None => self.standard_value(source.name(), source.index),
        };
        match value {
            Value::Numbers(numbers, count) if source.has_conversions() => {
                self.convert(source, &numbers[..count])
            }
            value => value,
        }
    }

    pub(super) fn environment(&self, is_glossy: bool) -> Value {
        Value::Image(SampledImage::Environment { skybox: self.scene.environment().clone(), is_glossy })
    }

    pub(super) fn light_count(&self) -> i32 {
        self.scene.lights(self.frame.time).take(crate::limits::LIGHTS).count() as i32
    }

    fn convert(&self, source: Source, numbers: &[f32]) -> Value {
        let from_world = match () {
            () if source.has(Conversion::Eye) => self.transforms.view,
            () if source.has(Conversion::Object) => glm::inverse(&self.transforms.world),
            () => Mat4::identity(),
        };
        let has = |conversion: Conversion| source.has(conversion);
        match (source.standard.shape, numbers) {
            (ValueKind::Matrix, _) => {
                let mut matrix = Mat4::from_column_slice(numbers) * glm::inverse(&from_world);
                if has(Conversion::Unit) {
                    let turn = glm::mat4_to_mat3(&matrix);
                    matrix = glm::mat3_to_mat4(&(turn / turn.determinant().abs().cbrt()));
                }
                matrix = if has(Conversion::Unprojected) {
                    glm::inverse(&self.transforms.proj) * matrix
                } else {
                    matrix
                };
                matrix = if has(Conversion::Inverse) { glm::inverse(&matrix) } else { matrix };
                let half = Vec3::repeat(0.5);
                matrix = if has(Conversion::Biased) {
                    glm::translation(&half) * glm::scaling(&half) * matrix
                } else {
                    matrix
                };
                of(if has(Conversion::Transposed) { matrix.transpose() } else { matrix })
            }
            (ValueKind::Point, &[x, y, z]) => {
                of((from_world * (vec3(x, y, z) / source.divisor).push(1.0)).xyz())
            }
            (ValueKind::Direction, &[x, y, z]) => {
                let direction = (from_world * glm::vec4(x, y, z, 0.0)).xyz();
                let is_unit = has(Conversion::Unit) || has(Conversion::Object);
                of(if is_unit { direction.normalize() } else { direction }
                    * if has(Conversion::Reversed) { -1.0 } else { 1.0 })
            }
            (_, &[x, y, z]) => match vec3(x, y, z) / source.divisor {
                color if has(Conversion::Image) => Value::Image(SampledImage::Solid(color)),
                color if has(Conversion::Mean) => of(color.mean()),
                color => of(color),
            },
            (_, &[number]) => {
                let number = if has(Conversion::Reversed) { 1.0 - number } else { number }
                    * if has(Conversion::Doubled) { 2.0 } else { 1.0 };
                if has(Conversion::Image) {
                    Value::Image(SampledImage::Solid(Vec3::repeat(number)))
                } else {
                    of(number)
                }
            }
            _ => Value::Nothing,
        }
    }

    /// `index` selects a light, as in `sceneLights[index]`.
    fn standard_value(&self, name: &str, index: usize) -> Value {
        let Self { scene, frame, transforms, material, .. } = *self;
        let directional = || scene.nth_light(LightKind::Directional, index, frame.time);
        let point = || scene.nth_light(LightKind::Point, index, frame.time);
        let map = |texture| texture_or_color(texture, Vec3::repeat(1.0));

        match name {
            "MVP" => of(transforms.mvp()),
            "worldMatrix" => of(transforms.world),
            "viewMatrix" => of(transforms.view),
            "projMatrix" => of(transforms.proj),
            "modelViewMatrix" => of(transforms.model_view()),
            // A shader's `normalMatrix` is one of these two, depending on the space that it lights in.
            "eyeNormalMatrix" => of(transforms.eye_normal()),
            "worldNormalMatrix" => of(transforms.world_normal()),
            "viewProjMatrix" => of(transforms.proj * transforms.view),
            "cameraDir" => of((scene.camera.target - scene.camera.position).normalize()),
            "nearPlane" => of(scene.camera.near),
            "farPlane" => of(scene.camera.far),
            "cameraPos" => of(scene.camera.position),
            "time" => of(frame.time as f32),
            "resolution" => of(vec2(frame.width as f32, frame.height as f32)),

            "Ka" => of(material.ka),
            "Kd" => of(material.kd),
            "Ks" => of(material.ks),
            "Ns" => of(material.specular_exponent()),
            "Ke" => of(material.ke),
            "opacity" => of(material.opacity),
            "twoSided" => of(material.back_faces == BackFaces::Lit),
            "usePhongSpecular" => of(scene.specular == Specular::Phong),
            "mapKd" => map(&material.map_kd),
            "mapKs" => map(&material.map_ks),
            "mapBump" => map(&material.map_bump),
            "mapNormal" => map(&material.map_normal),
            "hasMapKd" => of(material.map_kd.is_some()),
            "hasMapKs" => of(material.map_ks.is_some()),
            "hasMapBump" => of(material.map_bump.is_some()),
            "hasMapNormal" => of(material.map_normal.is_some()),
            "mapKsTransform" => of(material.map_transforms[0]),
            "mapBumpTransform" => of(material.map_transforms[1]),
            "mapNormalTransform" => of(material.map_transforms[2]),
            "mtlMapKe" => map(&material.map_ke),
            "hasMtlMapKe" => of(material.map_ke.is_some()),
            "mtlMapKeTransform" => of(material.map_transforms[3]),
            "mtlCutOut" => map(&material.map_cut_out),
            "mtlCutOutTransform" => of(material.map_transforms[4]),
            "kdFromVertices" => of(material.has_vertex_colors),
            "unlitMaterial" => of(material.is_unlit),
            "bumpMultiplier" => of(material.bump_scale),
            "diffuseImage" => texture_or_color(&material.map_kd, material.kd),
            "specularImage" => texture_or_color(&material.map_ks, material.ks),
            "normalImage" => texture_or_color(&material.map_normal, vec3(0.5, 0.5, 1.0)),
            "metallic" => of(0.0),
            // The Blinn-Phong exponent is 2 / α² − 2, and the roughness is √α.
            "roughness" => of((2.0 / (material.ns.max(0.0) + 2.0)).powf(0.25)),
            "occlusion" => of(1.0),
            // Some courses multiply the material by the light on the CPU.
            "ambientProduct" => of(material.ka.component_mul(&scene.ambient)),
            "sceneColor" => of(material.ke + material.ka.component_mul(&scene.ambient)),
            "diffuseProduct" => of(material.kd.component_mul(&point().color)),
            "specularProduct" => of(material.ks.component_mul(&point().color)),

            "ambientLight" => of(scene.ambient),
            "uLight" => of(-directional().direction.normalize()),
            "uLightPosView" => of((transforms.view * point().position.push(1.0)).xyz()),

            "environmentMap" => self.environment(false),
            "glossyEnvironmentMap" => self.environment(true),
            "shadowMaps" => Value::ShadowMaps,
            "sceneLightCount" => of(self.light_count()),
            _ => self.scene_light_value(name, index).unwrap_or(Value::Nothing),
        }
    }

    /// One property of a light. A light that the scene does not have is black.
    fn light_value(&self, kind: LightKind, member: &str, source: Source) -> Value {
        let Self { scene, frame, transforms, material, .. } = *self;
        let light = scene.nth_light(kind, source.index, frame.time);
        let same_kind = || {
            scene
                .lights(frame.time)
                .enumerate()
                .filter(move |(_, other): &(usize, PlacedLight)| other.kind == kind)
        };
        let shadow = || *self.shadows.get(same_kind().nth(source.index)?.0)?;
        let attenuation = if kind == LightKind::Directional { Vec3::x() } else { light.options.attenuation };
        let [start, width] = light.cone;
        match member {
            "Pos" => of(light.position),
            "Dir" => of(light.direction),
            "Radiance" | "Intensity" => of(light.color),
            "CutoffStart" => of(start),
            "CutoffStartRad" => of(start.to_radians()),
            "CutoffStartCos" => of(start.to_radians().cos()),
            "TotalWidth" => of(width),
            "TotalWidthRad" => of(width.to_radians()),
            "TotalWidthCos" => of(width.to_radians().cos()),
            "Exponent" => of(light.options.exponent.unwrap_or(0.0)),
            "Count" => of(same_kind().take(source.most).count() as i32),
            "On" => of(i32::from(same_kind().count() > source.index)),
            "Attenuation" => of(attenuation),
            "Constant" => of(attenuation.x),
            "Linear" => of(attenuation.y),
            "Quadratic" => of(attenuation.z),
            "DiffuseProduct" => of(material.kd.component_mul(&light.color)),
            "SpecularProduct" => of(material.ks.component_mul(&light.color)),
            "HalfVector" => {
                let to_light = if kind == LightKind::Directional {
                    -light.direction
                } else {
                    light.position - transforms.world.column(3).xyz()
                };
                let to_viewer = scene.camera.position - scene.camera.target;
                let unit = |vector: Vec3| vector.try_normalize(0.0).unwrap_or(Vec3::y());
                of(unit(unit(to_light) + unit(to_viewer)))
            }
            // If the light has no shadow map, every point gets the nearest depth in an empty map, so it is
            // lit.
            "ShadowMap" => {
                shadow().map_or(Value::Image(SampledImage::WHITE), |shadow| Value::ShadowMap(shadow.layer))
            }
            _ => of(shadow()
                .map_or(glm::translation(&-Vec3::z()) * glm::scaling(&Vec3::zeros()), |shadow| {
                    shadow.world_to_clip
                })),
        }
    }

    /// One member of `sceneLights[index]`, whose struct is declared in `shaders/lib/lights.glsl`.
    fn scene_light_value(&self, name: &str, index: usize) -> Option<Value> {
        let light = self.scene.lights(self.frame.time).nth(index)?;
        let shadow = self.shadows.get(index).copied().flatten();
        let [cos_start, cos_width] = light.cone.map(|angle| angle.to_radians().cos());
        Some(match name.strip_prefix("sceneLights[].")? {
            "kind" => of(light.kind as i32),
            "position" => of(light.position),
            "direction" => of(light.direction.normalize()),
            "diffuse" => of(light.color),
            "specular" => of(light.specular),
            "ambient" => of(light.ambient),
            "attenuation" => of(light.options.attenuation),
            "cone" => of(vec3(cos_start, cos_width, light.options.exponent.unwrap_or(-1.0))),
            "shadow" => of(shadow.map_or(vec2(-1.0, 0.0), |shadow| vec2(shadow.layer as f32, shadow.texel))),
            "shadowMatrix" => of(shadow?.world_to_clip),
            _ => return None,
        })
    }
}
